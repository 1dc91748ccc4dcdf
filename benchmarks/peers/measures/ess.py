"""The time to an ESS of 20,000, warm-up included."""

import hashlib
import math
from dataclasses import replace
from functools import partial

from peers import judge, jvm, samplers
from peers.compiled_stan import Array
from peers.job import CORES, TARGET_ESS, Job, Problem
from peers.results import Reading
from peers.suite import Suite
from peers.tuning import TUNED

# A full run aims this far past the target, so that it seldom has to be repeated.
MARGIN = 1.1

# One seed gives Lockstep the same draws on any JVM, and ArviZ is slow.
_verdicts: dict[bytes, Reading] = {}


def run(suite: Suite) -> None:
    for seed in suite.seeds:
        for model in suite.chosen(TUNED):
            problem = suite.problem(model)
            turns = {
                variant.name: partial(_lockstep, suite, problem, variant, seed)
                for variant in suite.variants
                if suite.takes_part(variant.name, seed)
            }
            turns |= {
                peer: partial(_peer, suite, problem, peer, seed)
                for peer in suite.peers
                if peer in samplers.NAMES
            }
            # Each seed starts with a different sampler.
            names = list(turns)
            first = seed % max(1, len(names))
            for name in names[first:] + names[:first]:
                suite.results.take("ess", model, name, turns[name])


def _peer(suite: Suite, problem: Problem, peer: str, seed: int) -> Reading:
    settings = TUNED[problem.model][peer]
    suite.require(peer)
    if settings.engine in suite.missing:
        settings = replace(settings, engine="stanli")
    while True:
        limit = None if suite.full else samplers.LIMIT
        fit = samplers.fit(peer, Job(problem, settings, seed), limit)
        verdict = _verdict(problem, fit.draws)
        if not suite.full or verdict["ess"] >= TARGET_ESS or not verdict["right"]:
            break
        draws = math.ceil(settings.draws * MARGIN * TARGET_ESS / verdict["ess"])
        settings = replace(settings, draws=draws)
    return verdict | {
        "seconds": fit.warmup_seconds + fit.sampling_seconds * TARGET_ESS / verdict["ess"],
        "compile": fit.compile_seconds,
        "warmup": fit.warmup_seconds,
        "sampling": fit.sampling_seconds,
        "chains": settings.chains,
        "draws": settings.draws,
    }


def _lockstep(suite: Suite, problem: Problem, variant: jvm.Variant, seed: int) -> Reading:
    """One fit, repeated in a fresh JVM: the first pays for the JIT, and the last does not."""
    out = suite.scratch / "draws"
    with suite.build.start(variant) as driver:
        fit = partial(driver.ask, task="until", program=problem.program, data=problem.data)
        first = fit(ess=TARGET_ESS, threads=CORES, seed=seed)
        jvm.outlast_jit(partial(fit, ess=TARGET_ESS, threads=CORES, seed=seed), first)
        last = fit(ess=TARGET_ESS, threads=CORES, seed=seed, out=out)
    if first["gradients"] != last["gradients"]:
        raise RuntimeError("one seed gave two different runs")
    draws = jvm.read_draws(out, last)
    digest = hashlib.sha256(draws).digest()
    if digest not in _verdicts:
        _verdicts[digest] = _verdict(problem, draws)
    verdict = _verdicts[digest]
    # Lockstep chose when to stop, so it is charged for a shortfall and not repaid for an excess.
    shortfall = max(1, TARGET_ESS / verdict["ess"])
    return {
        **last,
        **verdict,
        "seconds": last["warmup"] + last["sampling"] * shortfall,
        "first_seconds": first["warmup"] + first["sampling"] + last["sampling"] * (shortfall - 1),
        "compile": first["compile"],
        "first_summary": first["summary"],
    }


def _verdict(problem: Problem, draws: Array) -> Reading:
    estimates = judge.estimate(draws)
    error = estimates.error(judge.reference(problem))
    return {
        "ess": float(estimates.ess.min()),
        "error": error,
        "right": error <= judge.LARGEST_ERROR,
    }
