"""Each peer's best settings for each model, as the pilots found them.

The draws reach about the target ESS where that takes a few seconds, and elsewhere stop by then.
"""

from peers.job import Settings


def _row(
    stan: Settings, nutpie: Settings, numpyro: Settings, blackjax: Settings
) -> dict[str, Settings]:
    """stanli is Stan's sampler, and has its settings."""
    return {
        "stan": stan,
        "stanli": stan,
        "nutpie": nutpie,
        "numpyro": numpyro,
        "blackjax": blackjax,
    }


# Metric, target acceptance, warm-up, draws, chains and engine.
TUNED = {
    "eight_schools": _row(
        stan=Settings("diagonal", 0.8, 300, 28_000),
        nutpie=Settings("diagonal", 0.8, 300, 30_000, 2, "stan"),
        numpyro=Settings("diagonal", 0.8, 300, 28_000, 2, "fused"),
        blackjax=Settings("identity", 0.65, 200, 4000, 16, "fused"),
    ),
    "german_credit": _row(
        stan=Settings("dense", 0.8, 500, 12_000),
        nutpie=Settings("low rank", 0.8, 300, 12_000, 2, "stan"),
        numpyro=Settings("dense", 0.8, 500, 12_000, 2, "fused"),
        blackjax=Settings("diagonal", 0.65, 100, 3500, 16, "stepped"),
    ),
    "radon": _row(
        stan=Settings("diagonal", 0.65, 300, 12_000),
        nutpie=Settings("diagonal", 0.8, 300, 20_000, 2, "stan"),
        numpyro=Settings("diagonal", 0.65, 300, 12_000, 2, "fused"),
        blackjax=Settings("diagonal", 0.65, 50, 5000, 16, "fused"),
    ),
    "item_response": _row(
        stan=Settings("diagonal", 0.65, 300, 3000),
        nutpie=Settings("diagonal", 0.8, 300, 3000, 2, "stanli"),
        numpyro=Settings("diagonal", 0.8, 300, 4000, 2, "fused"),
        blackjax=Settings("diagonal", 0.65, 100, 1500, 16, "fused"),
    ),
    "stochastic_volatility": _row(
        stan=Settings("diagonal", 0.7, 200, 2000),
        nutpie=Settings("diagonal", 0.65, 200, 3000, 2, "stan"),
        numpyro=Settings("diagonal", 0.8, 200, 3000, 2, "fused"),
        blackjax=Settings("identity", 0.8, 150, 187, 64, "fused"),
    ),
    "garch": _row(
        stan=Settings("dense", 0.8, 300, 20_000),
        nutpie=Settings("low rank", 0.8, 300, 25_000, 2, "stan"),
        numpyro=Settings("dense", 0.8, 300, 30_000, 2, "fused"),
        blackjax=Settings("diagonal", 0.9, 200, 7000, 8, "fused"),
    ),
    "gaussian": _row(
        stan=Settings("dense", 0.8, 1000, 8000),
        nutpie=Settings("low rank", 0.65, 300, 15_000, 2, "stan"),
        numpyro=Settings("dense", 0.8, 1000, 8000, 2, "fused"),
        blackjax=Settings("diagonal", 0.65, 150, 600, 8, "stepped"),
    ),
}

# For BlackJAX's leapfrog: the engine, and how many chains a core takes at a time.
LEAPFROG = {
    "eight_schools": ("fused", 8),
    "german_credit": ("fused", 8),
    "radon": ("fused", 16),
    "item_response": ("fused", 8),
    "stochastic_volatility": ("fused", 16),
    "garch": ("fused", 16),
    "gaussian": ("stepped", 16),
}
