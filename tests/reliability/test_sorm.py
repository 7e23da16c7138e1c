import numpy as np
import openturns as ot
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import integrate, stats

from reliability import ConvergenceError, Gumbel, LimitState, Lognormal, Normal, Uniform, fragility, sorm

UNIT = Normal(0, 1)


def paraboloid(beta, curvature, sign=1):
    return LimitState.of("g", lambda a, b, k: sign * (beta - a + k * b**2 / 2), a=UNIT, b=UNIT, k=curvature)


@pytest.mark.parametrize("seed", range(12))
def test_random_problems_agree_with_openturns(seed):
    rng = np.random.default_rng(seed)
    means, covs = np.array([2.2, 2.2, 1.2, 1.1]) * rng.uniform(0.9, 1.1, 4), rng.uniform(0.05, 0.15, 4)
    a, b, c, d = zip(means, means * covs, strict=True)
    variables = {"a": Normal(*a), "b": Lognormal(*b), "c": Gumbel(*c), "d": Normal(*d)}
    copula = ot.CorrelationMatrix(4)
    copula[0, 3] = rng.uniform(-0.5, 0.5) * (seed % 2)  # between normals, so it is Pearson's too
    marginals = [
        ot.Normal(*a),
        ot.LogNormalMuSigma(*b).getDistribution(),
        ot.GumbelMuSigma(*c).getDistribution(),
        ot.Normal(*d),
    ]
    inputs = ot.RandomVector(ot.JointDistribution(marginals, ot.NormalCopula(copula)))
    margin = ot.CompositeRandomVector(ot.SymbolicFunction(list("abcd"), ["a * b - c - d^2"]), inputs)
    solver = ot.AbdoRackwitz()
    for error in ("Absolute", "Relative", "Residual", "Constraint"):
        getattr(solver, f"setMaximum{error}Error")(1e-8)
    solver.setStartingPoint(means)
    analysis = ot.SORM(solver, ot.ThresholdEvent(margin, ot.LessOrEqual(), 0.0))
    analysis.run()

    correlation = {("a", "d"): copula[0, 3]}
    result = sorm(LimitState.of("g", lambda a, b, c, d: a * b - c - d**2, correlation=correlation, **variables))
    assert result.beta == pytest.approx(analysis.getResult().getGeneralisedReliabilityIndexHohenbichler(), abs=1e-4)
    assert (result.method, result.pf) == ("sorm", pytest.approx(stats.norm.sf(result.beta)))


@given(beta=st.floats(0.1, 6), curvature=st.floats(-0.6, 3))
def test_an_answer_without_a_warning_is_near_the_integral_over_the_paraboloid(beta, curvature):
    exact = integrate.quad(lambda b: stats.norm.pdf(b) * stats.norm.sf(beta + curvature * b**2 / 2), -9, 9, epsabs=0)
    result = sorm(paraboloid(beta, [curvature]))
    assert result.warnings or result.pf[0] == pytest.approx(exact[0], rel=0.1)


def test_where_the_median_fails_it_is_survival_that_is_corrected():
    survival = stats.norm.sf(2.5) / np.sqrt(1 + 0.4 * stats.norm.pdf(2.5) / stats.norm.sf(2.5))  # the closed form
    result = sorm(paraboloid(2.5, 0.4, sign=-1))
    assert (result.beta, result.pf) == pytest.approx((stats.norm.ppf(survival), 1 - survival))


@pytest.mark.parametrize(
    "function",
    [lambda a, b: 9 - a**2 - b**2, lambda a, b: 3 - a + abs(b), lambda a, b: 2 - a + 256 * b**4],
    ids=["circle", "corner", "quartic"],
)
def test_a_surface_that_the_formula_does_not_fit_is_refused(function):
    with pytest.raises(ConvergenceError, match="SORM is invalid"):
        sorm(LimitState.of("g", function, a=UNIT, b=UNIT))


def test_a_batch_gives_what_each_problem_gives_alone_and_flags_the_invalid():
    batch = sorm(paraboloid(3, [0.3, -0.33, 0.0]))
    assert batch.converged.tolist() == [True, False, True]
    assert batch.beta == pytest.approx([sorm(paraboloid(3, 0.3)).beta, np.nan, 3], nan_ok=True)


def test_impossible_failure():
    result = sorm(LimitState("g", Uniform(2, 3), Uniform(0, 1)))
    assert (result.pf, result.beta) == (0, np.inf)
    assert "failure is impossible" in result.warnings[0]


def test_a_fragility_curve_matches_the_closed_form_for_normals():
    means = np.array([0.0, 6.0, 14.0])
    curve = fragility(LimitState("g", Normal(10, 1), lambda ice: ice), means, method="sorm")
    assert curve.beta[0] == pytest.approx((10 - means) / np.hypot(1, 0.1 * means), abs=1e-6)
