"""Fills in ReferenceTest's table from textbook formulas, in 120-digit arithmetic.

To add a case, append its name and arguments to the table, and run this with mpmath installed.
A row reads `name arguments | value | slopes`, with NaN as the slope by an integer.
"""

from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

import mpmath as mp  # type: ignore

Real = Any
Formula = Callable[..., Real]

TABLE = (
    Path(__file__).parent.parent / "resources/dev/lockstep/model/reference-values.txt"
)
mp.mp.dps = 120
exp, log, sqrt, pi = mp.exp, mp.log, mp.sqrt, mp.pi


def expit(x: Real) -> Real:
    return 1 / (1 + exp(-x))


def gamma_pdf(x: Real, a: Real, b: Real) -> Real:
    return b**a * x ** (a - 1) * exp(-b * x) / mp.gamma(a)


def beta_pdf(x: Real, a: Real, b: Real) -> Real:
    return x ** (a - 1) * (1 - x) ** (b - 1) / mp.beta(a, b)


def gamma_p(a: Real, x: Real) -> Real:
    return gamma_pdf(x, a + 1, 1) * mp.hyp1f1(1, a + 1, x, maxterms=10**7)


def gamma_q(a: Real, x: Real) -> Real:
    return 1 - gamma_p(a, x) if x < 2 * a else mp.gammainc(a, x, regularized=True)


def inc_beta(a: Real, b: Real, x: Real) -> Real:
    if x > (a + 10 * sqrt(a)) / (a + b) or x > 0.99:
        return 1 - inc_beta(b, a, 1 - x)
    return (
        beta_pdf(x, a, b)
        * x
        * (1 - x)
        / a
        * mp.hyp2f1(a + b, 1, a + 1, x, maxterms=10**7)
    )


def inv_inc_beta(a: Real, b: Real, p: Real) -> Real:
    odds = log(a / b)
    for _ in range(60):
        x = expit(odds)
        cdf = inc_beta(a, b, x)
        odds -= log(cdf / p) * cdf / (beta_pdf(x, a, b) * x * (1 - x))
    return expit(odds)


def normal_quantile(log_p: Real) -> Real:
    if log_p > -0.5:
        return -normal_quantile(log(-mp.expm1(log_p)))
    return mp.findroot(lambda z: log(mp.ncdf(z)) - log_p, -sqrt(-2 * log_p))


def student_cdf(x: Real, nu: Real, mu: Real, s: Real) -> Real:
    beyond = inc_beta(nu / 2, mp.mpf(0.5), nu / (nu + ((x - mu) / s) ** 2)) / 2
    return beyond if x < mu else 1 - beyond


def neg_binomial(n: Real, mu: Real, phi: Real) -> Real:
    return (
        mp.binomial(n + phi - 1, n) * (mu / (mu + phi)) ** n * (phi / (mu + phi)) ** phi
    )


def skew_normal(x: Real, mu: Real, s: Real, a: Real) -> Real:
    return 2 * mp.npdf(x, mu, s) * mp.ncdf(a * (x - mu) / s)


def exp_mod_normal(x: Real, mu: Real, s: Real, r: Real) -> Real:
    return r * exp(r * (mu + r * s * s / 2 - x)) * mp.ncdf((x - mu) / s - r * s)


def von_mises(x: Real, mu: Real, k: Real) -> Real:
    return exp(k * mp.cos(x - mu)) / (2 * pi * mp.besseli(0, k))


def wiener(y: Real, a: Real, tau: Real, bias: Real, v: Real) -> Real:
    t, w = (y - tau) / a**2, 1 - bias
    images = sum((w + 2 * k) * mp.npdf((w + 2 * k) / sqrt(t)) for k in range(-60, 61))
    return exp(v * a * w - v * v * (y - tau) / 2) * images / t**1.5 / a**2


def integral(f: Formula, start: Real, length: Real) -> Real:
    """On panels that halve towards the start, where the integrand may be steep."""
    edges = [0] + [length / 2**k for k in range(16, -1, -1)]
    scale = f(start)
    with mp.workdps(45):
        area = mp.quad(lambda t: f(start + t) / scale, edges, method="gauss-legendre")
    return abs(area) * scale


def von_mises_cdf(x: Real, mu: Real, k: Real) -> Real:
    half = (x + pi) / 2
    density = partial(von_mises, mu=mu, k=k)
    return integral(density, x, -half) + integral(density, -pi, half)


def owens_t(h: Real, a: Real) -> Real:
    return (
        mp.sign(a)
        * integral(lambda t: exp(-h * h * (1 + t * t) / 2) / (1 + t * t), 0, a)
        / 2
        / pi
    )


FUNCTIONS: dict[str, Formula] = {
    "sin": mp.sin,
    "cos": mp.cos,
    "tan": mp.tan,
    "asin": mp.asin,
    "acos": mp.acos,
    "atan": mp.atan,
    "atan2": mp.atan2,
    "erf": mp.erf,
    "erfc": mp.erfc,
    "beta": mp.beta,
    "cbrt": lambda x: mp.sign(x) * mp.cbrt(abs(x)),
    "fmod": lambda x, y: x - int(x / y) * y,
    "ldexp": lambda x, n: x * 2**n,
    "Phi": mp.ncdf,
    "Phi_approx": lambda x: expit(0.07056 * x**3 + 1.5976 * x),
    "inv_Phi": lambda p: normal_quantile(log(p)),
    "std_normal_log_qf": normal_quantile,
    "inv_erfc": lambda p: -normal_quantile(log(p / 2)) / sqrt(2),
    "owens_t": owens_t,
    "log_inv_logit_diff": lambda a, b: log(expit(a) - expit(b)),
    "binary_log_loss": lambda y, p: -log(p if y else 1 - p),
    "tgamma": mp.gamma,
    "lmgamma": lambda n, x: (
        n * (n - 1) * log(pi) / 4 + sum(mp.loggamma(x - j / 2) for j in range(int(n)))
    ),
    "rising_factorial": mp.rf,
    "falling_factorial": mp.ff,
    "log_rising_factorial": lambda x, n: log(mp.rf(x, n)),
    "log_falling_factorial": lambda x, n: log(mp.ff(x, n)),
    "gamma_p": gamma_p,
    "gamma_q": gamma_q,
    "inc_beta": inc_beta,
    "inv_inc_beta": inv_inc_beta,
    "lambert_w0": lambda x: mp.lambertw(x).real,
    "lambert_wm1": lambda x: mp.lambertw(x, -1).real,
    "hypergeometric_1F0": lambda a, z: (1 - z) ** -a,
    "bessel_first_kind": lambda n, x: mp.besselj(int(n), x),
    "bessel_second_kind": lambda n, x: mp.bessely(int(n), x),
    "modified_bessel_first_kind": lambda n, x: mp.besseli(int(n), x),
    "modified_bessel_second_kind": lambda n, x: mp.besselk(int(n), x),
    "log_modified_bessel_first_kind": lambda v, x: log(mp.besseli(v, x)),
}

# The table holds the logarithms of these.
CHANCES: dict[str, Formula] = {
    "double_exponential_lpdf": lambda x, m, s: exp(-abs(x - m) / s) / (2 * s),
    "logistic_lpdf": lambda x, m, s: expit((x - m) / s) * expit((m - x) / s) / s,
    "gumbel_lpdf": lambda x, m, s: exp((m - x) / s - exp((m - x) / s)) / s,
    "skew_normal_lpdf": skew_normal,
    "exp_mod_normal_lpdf": exp_mod_normal,
    "skew_double_exponential_lpdf": lambda x, m, s, t: (
        2 * t * (1 - t) / s * exp(-2 * abs(x - m) / s * (1 - t if x < m else t))
    ),
    "gamma_lpdf": gamma_pdf,
    "inv_gamma_lpdf": lambda x, a, b: gamma_pdf(1 / x, a, b) / x**2,
    "beta_lpdf": beta_pdf,
    "chi_square_lpdf": lambda x, nu: gamma_pdf(x, nu / 2, mp.mpf(0.5)),
    "inv_chi_square_lpdf": lambda x, nu: gamma_pdf(1 / x, nu / 2, mp.mpf(0.5)) / x**2,
    "scaled_inv_chi_square_lpdf": lambda x, nu, s: (
        gamma_pdf(1 / x, nu / 2, nu * s * s / 2) / x**2
    ),
    "weibull_lpdf": lambda x, a, s: a / s * (x / s) ** (a - 1) * exp(-((x / s) ** a)),
    "frechet_lpdf": lambda x, a, s: a / s * (x / s) ** (-a - 1) * exp(-((x / s) ** -a)),
    "rayleigh_lpdf": lambda x, s: x / s**2 * exp(-x * x / (2 * s * s)),
    "loglogistic_lpdf": lambda x, a, b: (
        b / a * (x / a) ** (b - 1) / (1 + (x / a) ** b) ** 2
    ),
    "pareto_lpdf": lambda x, m, a: a * m**a / x ** (a + 1),
    "pareto_type_2_lpdf": lambda x, m, s, a: a / s * (1 + (x - m) / s) ** (-a - 1),
    "beta_proportion_lpdf": lambda x, m, k: beta_pdf(x, m * k, (1 - m) * k),
    "von_mises_lpdf": von_mises,
    "wiener_lpdf": wiener,
    "neg_binomial_lpmf": lambda n, a, b: neg_binomial(n, a / b, a),
    "neg_binomial_2_lpmf": neg_binomial,
    "neg_binomial_2_log_lpmf": lambda n, eta, phi: neg_binomial(n, exp(eta), phi),
    "beta_binomial_lpmf": lambda n, t, a, b: (
        mp.binomial(t, n) * mp.beta(n + a, t - n + b) / mp.beta(a, b)
    ),
    "beta_neg_binomial_lpmf": lambda n, r, a, b: (
        mp.binomial(n + r - 1, n) * mp.beta(b + n, a + r) / mp.beta(b, a)
    ),
    "hypergeometric_lpmf": lambda n, t, a, b: (
        mp.binomial(a, n) * mp.binomial(b, t - n) / mp.binomial(a + b, t)
    ),
    "discrete_range_lpmf": lambda n, low, high: 1 / (high - low + 1),
    "yule_simon_lpmf": lambda n, a: a * mp.beta(n, a + 1),
    "std_normal_lcdf": mp.ncdf,
    "normal_lccdf": lambda x, m, s: mp.ncdf((m - x) / s),
    "student_t_lcdf": student_cdf,
    "student_t_lccdf": lambda x, nu, m, s: student_cdf(-x, nu, -m, s),
    "cauchy_lcdf": lambda x, m, s: 0.5 + mp.atan((x - m) / s) / pi,
    "gamma_lcdf": lambda x, a, b: gamma_p(a, b * x),
    "gamma_lccdf": lambda x, a, b: gamma_q(a, b * x),
    "inv_gamma_lcdf": lambda x, a, b: gamma_q(a, b / x),
    "beta_lcdf": lambda x, a, b: inc_beta(a, b, x),
    "beta_lccdf": lambda x, a, b: inc_beta(b, a, 1 - x),
    "weibull_lcdf": lambda x, a, s: -mp.expm1(-((x / s) ** a)),
    "gumbel_lccdf": lambda x, m, s: -mp.expm1(-exp((m - x) / s)),
    "poisson_lcdf": lambda n, rate: gamma_q(n + 1, rate),
    "poisson_lccdf": lambda n, rate: gamma_p(n + 1, rate),
    "binomial_lcdf": lambda n, t, p: inc_beta(t - n, n + 1, 1 - p),
    "neg_binomial_2_lcdf": lambda n, mu, phi: sum(
        neg_binomial(k, mu, phi) for k in range(int(n) + 1)
    ),
    "skew_normal_lcdf": lambda x, *p: integral(
        lambda t: skew_normal(t, *p), x, -20 * p[1]
    ),
    "exp_mod_normal_lcdf": lambda x, *p: integral(
        lambda t: exp_mod_normal(t, *p), x, -20 * p[1]
    ),
    "von_mises_lcdf": von_mises_cdf,
}


def evaluate(name: str, x: list[Real], position: int, moved: Real) -> Real:
    arguments = [*x[:position], moved, *x[position + 1 :]]
    return (
        FUNCTIONS[name](*arguments)
        if name in FUNCTIONS
        else log(CHANCES[name](*arguments))
    )


def completed(row: str) -> str:
    """An argument that ends in `i` is an integer."""
    name, *words = row.split("|")[0].split()
    x = [mp.mpf(float(word.rstrip("i"))) for word in words]
    slopes = []
    for position, word in enumerate(words):
        f, step = (
            partial(evaluate, name, x, position),
            (abs(x[position]) or 1) * mp.mpf(1e-20),
        )
        rise = (
            mp.nan
            if word.endswith("i")
            else f(x[position] + step) - f(x[position] - step)
        )
        slopes.append(repr(float(rise / (2 * step))).replace("nan", "NaN"))
    value = float(evaluate(name, x, 0, x[0]))
    return f"{name} {' '.join(words)} | {value!r} | {' '.join(slopes)}"


if __name__ == "__main__":
    rows = TABLE.read_text().splitlines()
    TABLE.write_text(
        "".join((row if "|" in row else completed(row)) + "\n" for row in rows)
    )
