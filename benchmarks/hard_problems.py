"""Problems that defeat one method or another, each with pf from a closed form or a one-dimensional integral."""

from collections.abc import Callable
from typing import Any

import numpy as np
from scipy import integrate, stats

from reliability import Exponential, Gumbel, LimitState, Lognormal, Normal, SciPyVariable, Uniform, any_of

UNIT = Normal(0, 1)
tail = stats.norm.sf


def normals(count: int, function: Callable[[Any], Any]) -> LimitState:
    """g of standard normal variables, which it gets as the rows of one array."""
    names = [f"u{index}" for index in range(count)]
    return LimitState.of("g", lambda **u: function(np.array([u[name] for name in names])), **dict.fromkeys(names, UNIT))


def expected(function: Callable[[float], float], density: Any = stats.norm, ends: Any = (-12, 12)) -> float:
    return integrate.quad(lambda x: function(x) * density.pdf(x), *ends, epsabs=0, epsrel=1e-9, limit=500)[0]


def either(*probabilities: float) -> float:
    """Of independent events."""
    return -np.expm1(np.log1p(-np.array(probabilities)).sum())


def hard_problems() -> dict[str, tuple[LimitState, float]]:
    members = [
        LimitState(f"member {index}", Normal(10.0 ** (index % 7), cov=0.1), lambda load, at=index % 7: load * 10.0**at)
        for index in range(30)
    ]
    pairs = {("a", "b"): 0.6, ("a", "c"): 0.3, ("b", "c"): 0.3}
    log_covariance = np.log1p(0.09 * np.array([[1, 0.6, 0.3], [0.6, 1, 0.3], [0.3, 0.3, 1]]))
    lognormals = dict.fromkeys("abc", Lognormal(1, 0.3))
    return {
        "likely failure": (LimitState("g", Normal(100, 10), Normal(120, 10)), tail(-np.sqrt(2))),
        "plane at beta 8": (normals(5, lambda u: 8 - u.sum(0) / np.sqrt(5)), tail(8)),
        "plane at beta 20": (normals(3, lambda u: 20 - u.sum(0) / np.sqrt(3)), tail(20)),
        "plane, 200 variables": (normals(200, lambda u: 5 - u.sum(0) / np.sqrt(200)), tail(5)),
        "20 design points": (normals(10, lambda u: 5 - np.abs(u).max(0)), either(*[2 * tail(5)] * 10)),
        "100 design points": (normals(100, lambda u: 5 - u.max(0)), either(*[tail(5)] * 100)),
        "outside a sphere, 3": (normals(3, lambda u: 60 - (u**2).sum(0)), stats.chi2.sf(60, 3)),
        "outside a sphere, 10": (normals(10, lambda u: 50 - (u**2).sum(0)), stats.chi2.sf(50, 10)),
        "outside a sphere, 100": (normals(100, lambda u: 180 - (u**2).sum(0)), stats.chi2.sf(180, 100)),
        "thin shell": (
            normals(3, lambda u: np.abs(np.sqrt((u**2).sum(0)) - 4) - 0.01),
            stats.chi.sf(3.99, 3) - stats.chi.sf(4.01, 3),
        ),
        "thin slab": (
            normals(6, lambda u: np.abs(u[0] + u[1] - 4) - 0.002),
            -np.diff(tail([3.998, 4.002], 0, 2**0.5))[0],
        ),
        "island": (normals(2, lambda u: np.hypot(u[0] - 3, u[1] - 4) - 0.1), stats.ncx2.cdf(0.01, 2, 25)),
        "hidden island": (
            normals(2, lambda u: np.where(np.hypot(u[0] + 3, u[1]) < 0.2, -1, 4 - u[0])),
            stats.ncx2.cdf(0.04, 2, 9) + tail(4),
        ),
        "hidden island, 5 variables": (
            normals(5, lambda u: np.where((u[0] + 3) ** 2 + (u[1:] ** 2).sum(0) < 0.25, -1, 4.5 - u[0])),
            stats.ncx2.cdf(0.25, 5, 9) + tail(4.5),
        ),
        "4 of 20 fail": (normals(20, lambda u: 2.5 - np.sort(u, axis=0)[-4]), stats.binom.sf(3, 20, tail(2.5))),
        "parallel, 5": (normals(5, lambda u: (2.5 - u).max(0)), tail(2.5) ** 5),
        "parallel, 20": (
            normals(21, lambda u: (2 - (u[0] + u[1:]) / np.sqrt(2)).max(0)),
            expected(lambda shared: tail(2 * np.sqrt(2) - shared) ** 20),
        ),
        "pass or fail": (normals(4, lambda u: np.where(u.sum(0) > 9, -1.0, 1.0)), tail(4.5)),
        "staircase": (normals(2, lambda u: 4.5 - np.floor(u[0] + u[1])), tail(5 / np.sqrt(2))),
        "hidden mode": (normals(2, lambda u: np.where(u[1] < -4.5, -1, 5.5 - u[0])), either(tail(4.5), tail(5.5))),
        "hidden mode, 50 variables": (
            normals(50, lambda u: np.where(u[1:].sum(0) / 7 < -4.5, -1, 5 - u[0])),
            either(tail(4.5), tail(5)),
        ),
        "steep mode": (normals(8, lambda u: np.minimum(5 - u[0], 1e3 * (4.5 - u[1]))), either(tail(4.5), tail(5))),
        "noisy": (  # the ripple is so fine that its phase is uniform
            normals(3, lambda u: 4 - u[0] + 0.3 * np.sin(1e4 * (u[1] + u[2] + u[0]))),
            expected(lambda phase: tail(4 + 0.3 * np.sin(phase)), stats.uniform(0, 2 * np.pi), (0, 2 * np.pi)),
        ),
        "heavy tails": (
            LimitState.of("g", lambda a, b: 1e6 - a - b, **dict.fromkeys("ab", SciPyVariable(stats.cauchy()))),
            stats.cauchy.sf(1e6, scale=2),
        ),
        "correlated": (
            LimitState.of("g", lambda a, b, c: 30 - a * b * c, correlation=pairs, **lognormals),
            tail(np.log(30), -np.trace(log_covariance) / 2, np.sqrt(log_covariance.sum())),
        ),
        "corner of a box": (
            LimitState.of("g", lambda a, b, c, d: 3.95 - a - b - c - d, **dict.fromkeys("abcd", Uniform(0, 1))),
            0.05**4 / 24,
        ),
        "sum of 50 exponentials": (
            LimitState.of("g", lambda **x: 95 - sum(x.values()), **{f"x{n}": Exponential(1) for n in range(50)}),
            stats.gamma.sf(95, 50),
        ),
        "30 members, one load": (
            any_of(members).at(Gumbel.from_parameters(0.3, 0.03)),
            expected(lambda load: either(*[tail((1 - load) / 0.1)] * 30), stats.gumbel_r(0.3, 0.03), (0.15, 1.5)),
        ),
    }
