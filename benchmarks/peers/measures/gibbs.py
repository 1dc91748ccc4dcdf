"""Sweeps a second on the Gibbs examples, against a JAGS process on each core."""

import subprocess
import time
from collections.abc import Callable
from contextlib import ExitStack
from dataclasses import dataclass
from functools import partial
from pathlib import Path

import numpy as np

from peers import datasets, judge, jvm
from peers.compiled_stan import Array
from peers.environment import HERE
from peers.job import CORES
from peers.results import Reading
from peers.suite import Suite

THIN = 20
BURN_IN = 1000


@dataclass(frozen=True)
class Example:
    data: datasets.Data
    monitored: tuple[str, ...]
    """The parameters in Lockstep's order. The answer is judged on the first two scalars."""
    jags_sweeps: int
    lockstep_sweeps: int
    """Each chain's, for a run of about a second."""
    identified: Callable[[Array], Array] = lambda draws: draws


_WINGS = [1.64, 1.70, 1.72, 1.74, 1.82, 1.82, 1.82, 1.90, 2.08]
_COUNTS = [2, 7, 3, 8, 4, 3, 6, 9, 2, 1, 7, 3, 4, 8, 2, 5, 3, 7, 6, 2, 4, 3, 8, 1, 7]
_SCHOOLS = {name: datasets.eight_schools()[name] for name in ("y", "sigma")}

EXAMPLES = {
    "midge": Example({"y": _WINGS}, ("precision", "mu"), 800_000, 20_000),
    "hierarchical_normal": Example(_SCHOOLS, ("mu", "tau", "z"), 100_000, 4000),
    "binomial_mixture": Example(
        {"y": _COUNTS}, ("p", "weight", "z"), 25_000, 2000, lambda p: np.sort(p, axis=0)
    ),
}


def run(suite: Suite) -> None:
    for model in suite.chosen(EXAMPLES):
        answers: list[judge.Estimates] = []
        with ExitStack() as stack:
            turns = {"jags": partial(_jags, suite, model, answers)} if "jags" in suite.peers else {}
            for variant in suite.variants:
                driver = stack.enter_context(suite.build.start(variant, "GibbsDriver"))
                turns[variant.name] = partial(_lockstep, suite, driver, model, answers)
            for seed in suite.seeds:
                for name, read in turns.items():
                    if suite.takes_part(name, seed):
                        suite.results.take("gibbs", model, name, partial(read, seed))


def _lockstep(
    suite: Suite, driver: jvm.Jvm, model: str, answers: list[judge.Estimates], seed: int
) -> Reading:
    sweeps, out = EXAMPLES[model].lockstep_sweeps, suite.scratch / "draws"
    fit = partial(driver.ask, model=model, sweeps=sweeps, thin=THIN, threads=CORES, seed=seed)
    if seed == suite.seeds[0]:
        jvm.outlast_jit(fit, fit())
    answer = fit(out=out)
    if not answers and "jags" not in suite.missing:
        _jags(suite, model, answers, seed)
    reading: Reading = {"rate": answer["chains"] * sweeps / answer["sampling"]}
    if answers:
        draws = EXAMPLES[model].identified(jvm.read_draws(out, answer)[:2])
        error = judge.estimate(draws).error(answers[-1])
        reading |= {"error": error, "right": error <= judge.LARGEST_ERROR}
    return reading


def _jags(suite: Suite, model: str, answers: list[judge.Estimates], seed: int) -> Reading:
    """Adds JAGS's answer to `answers`, as the one that Lockstep's is judged by."""
    suite.require("jags")
    example = EXAMPLES[model]
    folders = [suite.scratch / f"jags-{core}" for core in range(CORES)]
    for core, folder in enumerate(folders):
        _write_inputs(folder, model, CORES * seed + core)
    monitors = "".join(f"monitor {name}, thin({THIN})\n" for name in example.monitored)
    set_up = "model in model.bug\ndata in data.R\ncompile\nparameters in start.R\ninitialize\n"
    set_up += f"update {BURN_IN}\n{monitors}"
    sweep = f"{set_up}update {example.jags_sweeps}\n"
    # JAGS has no clock, so the sweeps are the difference between two scripts that write nothing.
    seconds = _time_jags(folders, sweep) - _time_jags(folders, set_up)
    if not answers:
        _time_jags(folders, f"{sweep}coda *\n")
        length = example.jags_sweeps // THIN
        chains = [_read_coda(folder, length) for folder in folders]
        answers.append(judge.estimate(example.identified(np.stack(chains, axis=1))))
    return {"rate": CORES * example.jags_sweeps / seconds}


def _write_inputs(folder: Path, model: str, seed: int) -> None:
    folder.mkdir(exist_ok=True)
    (folder / "model.bug").write_text((HERE / "gibbs" / f"{model}.bug").read_text())
    data = EXAMPLES[model].data.items()
    (folder / "data.R").write_text("".join(f'"{k}" <- c{tuple(x)}\n' for k, x in data))
    (folder / "start.R").write_text(
        f'".RNG.name" <- "base::Mersenne-Twister"\n".RNG.seed" <- {seed}\n'
    )


def _time_jags(folders: list[Path], script: str) -> float:
    for folder in folders:
        (folder / "script").write_text(f"{script}exit\n")
    start = time.perf_counter()
    processes = [
        subprocess.Popen(["jags", "script"], cwd=folder, stdout=subprocess.DEVNULL)
        for folder in folders
    ]
    statuses = [process.wait() for process in processes]
    if any(statuses):
        raise RuntimeError("JAGS failed")
    return time.perf_counter() - start


def _read_coda(folder: Path, length: int) -> Array:
    """The first two scalars that were monitored, as [scalar, draw]."""
    return np.loadtxt(folder / "CODAchain1.txt", usecols=1, max_rows=2 * length).reshape(2, length)
