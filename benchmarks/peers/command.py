"""Runs the chosen step, inside the peers' environment."""

import importlib
import os
import platform
import re
import shlex
import subprocess
import sys
import tempfile
import time
from argparse import Namespace
from pathlib import Path

import threadpoolctl

from peers import compiled_stan, environment, judge, jvm, options, pilot, report, samplers
from peers.job import CORES
from peers.results import Results
from peers.suite import Suite, write_problem
from peers.tuning import TUNED


def main() -> None:
    arguments = options.parse()
    if arguments.step == "report":
        report.write(Results(arguments.results), arguments.page)
        return
    if hasattr(os, "sched_setaffinity"):
        os.sched_setaffinity(0, sorted(os.sched_getaffinity(0))[:CORES])
    missing = _install(arguments)
    with tempfile.TemporaryDirectory(prefix="lockstep-peers-") as folder:
        step = _pilot if arguments.step == "pilot" else _run
        step(arguments, Path(folder), missing)


def _install(arguments: Namespace) -> dict[str, str]:
    """Installs the peers, which lean on one another, and says why any is missing."""
    missing = {
        peer: "could not be installed" for peer in samplers.NAMES if not environment.install(peer)
    }
    if not environment.install_debian("g++"):
        missing["stan"] = "needs g++"
    if "gibbs" in arguments.measures and not environment.install_debian("jags"):
        missing["jags"] = "could not be installed"
    importlib.invalidate_caches()
    return missing


def _pilot(arguments: Namespace, scratch: Path, missing: dict[str, str]) -> None:
    peers = [peer for peer in samplers.NAMES if peer in arguments.samplers and peer not in missing]
    for model in [model for model in TUNED if model in arguments.models]:
        problem = write_problem(scratch, arguments.credit, model)
        for peer in peers if "ess" in arguments.measures else []:
            pilot.search(peer, problem, TUNED[model][peer])
        if "gradients" in arguments.measures and "blackjax" in peers:
            pilot.search_leapfrog(problem)


def _run(arguments: Namespace, scratch: Path, missing: dict[str, str]) -> None:
    variants = _variants(arguments)
    results = Results(arguments.results)
    suite = Suite(
        results,
        jvm.build(arguments.classpath, variants[0], scratch),
        scratch,
        arguments.credit,
        arguments.models,
        [peer for peer in options.PEERS if peer in arguments.samplers],
        [variant for variant in variants if variant.name in arguments.samplers],
        range(1, arguments.seeds + 1),
        arguments.full,
        missing,
    )
    results.machine |= _machine(suite.variants)
    if "ess" in arguments.measures:
        for model in suite.chosen(TUNED):
            print(f"Preparing Stan and the reference for {model}", file=sys.stderr)
            if "stan" not in missing:
                try:
                    compiled_stan.build(suite.problem(model).program)
                except subprocess.CalledProcessError:
                    missing["stan"] = "could not be built"
            judge.reference(suite.problem(model))
    for name in arguments.measures:
        start = time.perf_counter()
        importlib.import_module(f"peers.measures.{name}").run(suite)
        print(f"{name} took {time.perf_counter() - start:.0f} s", file=sys.stderr)
    for name, table in report.tables(results).items():
        print(f"{name}\n\n{table}\n")


def _variants(arguments: Namespace) -> list[jvm.Variant]:
    common = tuple(shlex.split(arguments.jvm_options))
    extras = {"lockstep": "", **options.VARIANTS, **arguments.variant}
    variants = [
        jvm.Variant(name, arguments.java_home, (*common, *shlex.split(words)))
        for name, words in extras.items()
    ]
    if arguments.jdk25:
        variants.append(jvm.Variant("jdk25", str(arguments.jdk25), common))
    elif "jdk25" in arguments.samplers:
        print("No JDK 25 was found, so it is left out. Name one with --jdk25.", file=sys.stderr)
    return variants


def _machine(variants: list[jvm.Variant]) -> dict[str, str]:
    cpuinfo = Path("/proc/cpuinfo")
    text = cpuinfo.read_text() if cpuinfo.exists() else ""
    name = re.search(r"model name\s*: (.*)", text)
    width = ", AVX-512" if "avx512f" in text else ""
    kernels = {pool.get("architecture") for pool in threadpoolctl.threadpool_info()} - {None}
    pins = {pin.replace("==", " ") for pins in environment.PINS.values() for pin in pins}
    facts = {
        "Processor": f"{name[1] if name else platform.machine()}{width}, {CORES} cores",
        "Python": f"{platform.python_version()}; {', '.join(sorted(pins))}",
        "OpenBLAS kernels": ", ".join(sorted(kernels)),
    }
    for variant in variants:
        version = subprocess.check_output([variant.tool("java"), "--version"], text=True)
        facts[report.title(variant.name)] = " ".join([version.splitlines()[0], *variant.options])
    return facts


if __name__ == "__main__":
    main()
