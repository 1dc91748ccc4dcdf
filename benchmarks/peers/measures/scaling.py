"""How Lockstep's cost grows with cores, chains and data."""

from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from functools import partial

from peers.job import CORES, Problem
from peers.jvm import Answer, Jvm, outlast_jit
from peers.measures.gradients import leapfrog
from peers.results import Reading
from peers.suite import Suite

CHAIN_COUNTS = (256, 1024, 4096, 16_384, 65_536)
TIMES_THE_DATA = 10


def run(suite: Suite) -> None:
    take = suite.results.take
    for variant in [variant for variant in suite.variants if variant.name == "lockstep"]:
        # A heap that never shrinks lets the resident size show what a run holds outside it.
        steady = replace(variant, options=(*variant.options, "-XX:MaxHeapFreeRatio=100"))
        with suite.build.start(steady) as driver, suite.build.start(steady) as other:
            for model in suite.chosen(["german_credit", "radon"]):
                for seed in suite.seeds:
                    first = seed == suite.seeds[0]
                    read = partial(_cores, [driver, other], suite.problem(model), seed, first)
                    take("cores", model, variant.name, read)
            for model in suite.chosen(_PER_CHAIN):
                for seed in suite.seeds:
                    for chains in CHAIN_COUNTS:
                        read = partial(
                            _PER_CHAIN[model], driver, suite.problem(model), chains, seed
                        )
                        take("chains", model, str(chains), read)
            for model in suite.chosen(["german_credit", "radon", "stochastic_volatility"]):
                for _ in suite.seeds:
                    for times in (1, TIMES_THE_DATA):
                        problem = suite.problem(model, times)
                        take("data", model, str(times), partial(leapfrog, driver, problem, 1024))


def _fit(driver: Jvm, problem: Problem, seed: int, threads: int, chains: int, draws: int) -> Answer:
    return driver.ask(
        task="fixed",
        program=problem.program,
        data=problem.data,
        seed=seed,
        threads=threads,
        chains=chains,
        warmup=60,
        draws=draws,
    )


def _cores(drivers: list[Jvm], problem: Problem, seed: int, first: bool) -> Reading:
    """The same fit on one thread, on two, and on one thread in each of two processes at once."""

    def fit(driver: Jvm, threads: int) -> Answer:
        return _fit(driver, problem, seed, threads, chains=128, draws=500)

    def seconds(driver: Jvm, threads: int = 1) -> float:
        answer = fit(driver, threads)
        return answer["warmup"] + answer["sampling"]

    for driver in drivers if first else []:
        outlast_jit(partial(fit, driver, CORES), fit(driver, CORES))
    with ThreadPoolExecutor(CORES) as threads:
        pair = list(threads.map(seconds, drivers))
    one, two = seconds(drivers[0]), seconds(drivers[0], CORES)
    return {"one": one, "threads": one / two, "processes": sum(one / each for each in pair)}


def _whole_transitions(driver: Jvm, problem: Problem, chains: int, seed: int) -> Reading:
    """Sampling's time for each gradient, on a model so small that all the rest shows."""
    fit = partial(_fit, driver, problem, seed, CORES, chains, max(32, 2**19 // chains))
    if chains == CHAIN_COUNTS[0]:
        outlast_jit(fit, fit())
    answer = fit()
    return {"nanoseconds": 1e9 * answer["sampling"] / answer["gradients"]}


def _leapfrog_steps(driver: Jvm, problem: Problem, chains: int, _seed: int) -> Reading:
    return {"nanoseconds": 1e9 / leapfrog(driver, problem, chains)["rate"]}


_PER_CHAIN = {"eight_schools": _whole_transitions, "radon": _leapfrog_steps}
