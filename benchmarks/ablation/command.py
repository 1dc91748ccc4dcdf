"""Switches off one rule of warm-up at a time, and prints what that does over some posteriors."""

import argparse
import json
import math
import os
import shutil
import subprocess
import sys
from dataclasses import dataclass
from pathlib import Path
from tempfile import TemporaryDirectory

import database
from peers import datasets

HERE = Path(__file__).resolve().parent
ROOT = HERE.parent.parent
DRIVER = ROOT / "benchmarks/src/main/java/dev/lockstep/benchmarks/ablation"

RULES = {
    "approach.firstScalePower=0": "A first scale from the gradient",
    "approach.boldGrowth=1.35": "Bold growth of a step that makes no error",
    "approach.mostProbes=0": "Probes of the curvature",
    "approach.probeCeiling=1e30": "Probing only the furthest chains",
    "approach.laggardQuantile=0.5": "Waiting for the laggards",
    "approach.baseGap=1e300": "Moving stragglers",
    "approach.widthAllowance=0": "More room for a chain in a wide region",
    "pooling.firstSteps=1000": "Short trajectories in the first windows",
    "pooling.renewals=0": "Pooling until the chains have forgotten",
    "pooling.settledGrowth=1e300": "Pooling while a scale still grows",
    "pooling.reach=1e30": "Pulling in outlying chains",
    "pooling.leastProduct=0": "A bound on a scale where the gradient is constant",
    "pooling.emptyModeGap=1e300": "Leaving modes without mass",
    "pooling.shrinkage=0.05": "Gentler dual averaging",
    "pooling.leastAcceptance=1e-9": "A floor in the harmonic mean",
    "pooling.memory=1": "Weighing a chain by how lately it moved",
    "pooling.shortening=1": "A shorter step for a stuck chain",
    "pooling.mostRescued=2": "Blaming the shared step if many are stuck",
    "pooling.rescuedSay=1e9": "Little say for the stuck chains",
    "pooling.negligibleStep=0": "Recognising a wall",
    "pooling.wallLoss=0": "Allowing for losses at a wall",
    "pooling.lengthRate=0": "Learning the length by ChEES",
    "pooling.lengthPull=0": "Pulling the length toward a Gaussian's",
    "closing.scrutiny=0": "A longer trial after large errors",
    "closing.backOff=1": "A shorter step after a divergence",
    "closing.strideElongation=0": "Strides",
    "closing.strideElongation=1e9": "Strides only on round posteriors",
    "closing.strideError=1e300": "No strides after a large error",
}

Problem = tuple[str, str]
"""A posterior's name, and whether it was fitted alone or in a study."""


@dataclass(frozen=True)
class Score:
    warned: int
    silent: int
    cost: float
    """Gradients for each effective draw, or NaN if no fit ended."""


def gather(options: argparse.Namespace, folder: Path) -> list[Path]:
    """The programs, each beside its data and its reference."""
    programs = [*HERE.glob("models/*.stan"), *options.programs]
    if options.posteriordb:
        for posterior in database.posteriors(options.posteriordb):
            reference = options.references / f"{posterior.name}.json"
            if reference.exists():
                shutil.copyfile(reference, folder / f"{posterior.name}.reference.json")
                posterior.unpack(folder).rename(folder / f"{posterior.name}.data.json")
                programs.append(shutil.copy(posterior.program, folder / f"{posterior.name}.stan"))
    if options.credit:
        for name, make in datasets.makers(options.credit).items():
            (folder / f"{name}.data.json").write_text(json.dumps(make()))
            programs.append(
                Path(shutil.copy(ROOT / f"benchmarks/peers/models/{name}.stan", folder))
            )
    return sorted(p for p in programs if not any(part in p.stem for part in options.skip))


def measure(options: argparse.Namespace) -> list[str]:
    """The driver's lines, which are also shown as they come."""
    subprocess.run([ROOT / "bin/lockstep", "--version"], check=True, stdout=sys.stderr)
    with TemporaryDirectory() as folder:
        path = os.pathsep.join([folder, f"{ROOT}/target/lockstep.jar", f"{ROOT}/target/lib/*"])
        sources = DRIVER.glob("*.java")
        subprocess.run(["javac", "-proc:none", "-cp", path, "-d", folder, *sources], check=True)
        command = ["java", "-cp", path, "dev.lockstep.benchmarks.ablation.Ablation"]
        command += [str(options.seeds), str(options.copies), " ".join(options.variants)]
        command += map(str, gather(options, Path(folder)))
        lines = []
        with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as driver:
            for line in driver.stdout or ():
                print(line, end="", file=sys.stderr, flush=True)
                lines.append(line)
        if driver.returncode != 0:
            sys.exit("the driver failed")
        return lines


def row(name: str, found: dict[Problem, Score], standard: dict[Problem, Score]) -> str:
    ratios = {key: score.cost / standard[key].cost for key, score in found.items()}
    ended = {key: ratio for key, ratio in ratios.items() if not math.isnan(ratio)}
    mean = math.exp(sum(map(math.log, ended.values())) / len(ended))
    worst = max(ended, key=lambda key: ended[key])
    warned = sum(score.warned - standard[key].warned for key, score in found.items())
    silent = sum(score.silent - standard[key].silent for key, score in found.items())
    place = f"`{worst[0].split('-')[-1]}`{', in a study' if worst[1] == 'study' else ''}"
    return f"| {name} | {warned:+} | {silent:+} | {mean:.2f} | {ended[worst]:,.1f} on {place} |"


def table(lines: list[str]) -> str:
    scores: dict[str, dict[Problem, Score]] = {}
    for line in lines:
        name, mode, variant, _, warned, silent, cost, *_ = line.split()
        scores.setdefault(variant, {})[name, mode] = Score(int(warned), int(silent), float(cost))
    standard = scores.pop("standard")
    head = "| Rule switched off | Warnings | Silently wrong | Cost | Greatest cost |"
    rows = (row(RULES.get(key, key), found, standard) for key, found in scores.items())
    return "\n".join([head, "| --- " * 5 + "|", *rows])


def main() -> None:
    parser = argparse.ArgumentParser(prog="benchmarks/ablation", description=__doc__)
    add = parser.add_argument
    add(
        "programs",
        nargs="*",
        type=Path,
        help="NAME.stan, beside its .data.json and .reference.json",
    )
    add("--posteriordb", type=Path, help="a checkout, whose posteriors with a reference are added")
    add("--references", type=Path, help="the folder of those references")
    add("--credit", type=Path, help="the folder of german_credit.json; adds the peers' models")
    add("--skip", nargs="*", default=[], help="leave out the names that contain one of these")
    add("--seeds", type=int, default=2, help="the fits of each posterior alone")
    add("--copies", type=int, default=8, help="its fits in a study")
    add("--variants", nargs="*", default=list(RULES), help="changes such as pooling.reach=9")
    options = parser.parse_args()
    if options.posteriordb and not options.references:
        parser.error("--posteriordb needs --references")
    print(table(measure(options)))
