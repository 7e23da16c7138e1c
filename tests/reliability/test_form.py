import numpy as np
import openturns as ot
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import special, stats

from reliability import (
    Gamma,
    Gumbel,
    LimitState,
    Lognormal,
    Normal,
    SciPyVariable,
    Truncated,
    Uniform,
    Weibull,
    form,
)

IN_OPENTURNS = {
    Normal: ot.Normal,
    Lognormal: lambda mean, std: ot.LogNormalMuSigma(mean, std).getDistribution(),
    Gumbel: lambda mean, std: ot.GumbelMuSigma(mean, std).getDistribution(),
    Weibull: lambda mean, std: ot.WeibullMinMuSigma(mean, std).getDistribution(),
    Gamma: lambda mean, std: ot.GammaMuSigma(mean, std).getDistribution(),
}


def openturns_form(formula, variables, normal_correlation):
    marginals = [IN_OPENTURNS[type(each)](each.mean, each.std) for each in variables.values()]
    joint = ot.JointDistribution(marginals, ot.NormalCopula(ot.CorrelationMatrix(normal_correlation.tolist())))
    margin = ot.CompositeRandomVector(ot.SymbolicFunction(list(variables), [formula]), ot.RandomVector(joint))
    solver = ot.AbdoRackwitz()
    for error in ("Absolute", "Relative", "Residual", "Constraint"):
        getattr(solver, f"setMaximum{error}Error")(1e-8)
    solver.setMaximumIterationNumber(1000)
    solver.setMaximumCallsNumber(100_000)
    solver.setStartingPoint(joint.getMean())
    analysis = ot.FORM(solver, ot.ThresholdEvent(margin, ot.LessOrEqual(), 0.0))
    analysis.run()
    return analysis.getResult()


@pytest.mark.parametrize("seed", range(40))
def test_random_problems_agree_with_openturns(seed):
    rng = np.random.default_rng(seed)
    variables = {
        name: list(IN_OPENTURNS)[rng.integers(5)](mean * rng.uniform(0.75, 1.25), cov=rng.uniform(0.05, 0.2))
        for name, mean in {"a": 2.0, "b": 2.0, "c": 1.2, "d": 1.2}.items()
    }
    correlation = {("a", "b"): rng.uniform(-0.5, 0.5), ("c", "d"): rng.uniform(0, 0.7)} if seed % 2 else {}
    limit_state = LimitState.of("g", lambda a, b, c, d: a * b - c - d**2, correlation=correlation, **variables)
    cholesky = limit_state.joint().cholesky
    normal = np.eye(4) if cholesky is None else np.round(cholesky @ cholesky.T, 12)
    result, reference = form(limit_state), openturns_form("a * b - c - d^2", variables, normal)
    assert result.beta == pytest.approx(reference.getGeneralisedReliabilityIndex(), abs=1e-6)
    assert list(result.design_point.values()) == pytest.approx(list(reference.getPhysicalSpaceDesignPoint()), rel=1e-4)
    if not correlation:
        expected = reference.getImportanceFactors(ot.AnalyticalResult.CLASSICAL)
        assert list(result.importance.values()) == pytest.approx(list(expected), abs=1e-4)


@given(ratio=st.floats(0.1, 30), capacity_cov=st.floats(0.01, 1), demand_cov=st.floats(0.01, 1))
def test_two_lognormals_match_the_closed_form(ratio, capacity_cov, demand_cov):
    first, second = np.log1p(capacity_cov**2), np.log1p(demand_cov**2)
    result = form(LimitState("g", Lognormal(ratio, cov=capacity_cov), Lognormal(1, cov=demand_cov)))
    exact = (np.log(ratio) - first / 2 + second / 2) / np.sqrt(first + second)
    assert result.beta == pytest.approx(exact, rel=1e-7, abs=1e-7)
    assert result.importance["capacity"] == pytest.approx(first / (first + second), abs=1e-4)
    assert sum(result.importance.values()) == pytest.approx(1)


@given(force=st.integers(-12, 12), thickness=st.integers(-9, 9), margin=st.integers(-200, 200))
def test_beta_does_not_depend_on_units(force, thickness, margin):
    def beta(newton, millimetre, scale):
        def conductor(R, t):
            return scale * (R - newton * (2385 * t / millimetre + 20260))

        strength, ice = Lognormal(139e3 * newton, cov=0.12), Gumbel(9.02 * millimetre, 6.3 * millimetre)
        return form(LimitState.of("conductor", conductor, R=strength, t=ice)).beta

    assert beta(10.0**force, 10.0**thickness, 10.0**margin) == pytest.approx(beta(1, 1, 1), abs=1e-8)


def test_conductor_matches_haldars_printed_index():
    strength, ice = Lognormal(140.1e3, cov=0.12), Gumbel(9.02, 6.3)
    result = form(LimitState.of("conductor", lambda R, t: R - 2385 * t - 20260, R=strength, t=ice))
    assert result.beta == pytest.approx(3.40, abs=0.03)


def test_a_batch_gives_what_each_problem_gives_alone():
    strengths, ices = np.array([[20e3], [90e3], [400e3]]), np.array([5.0, 9.0, 30.0, 60.0])

    def solve(strength, ice):
        variables = {"R": Truncated(Normal(strength, cov=0.12), lower=0), "t": Gumbel(ice, 6.3)}
        return form(LimitState.of("conductor", lambda R, t: R - 2385 * t - 20260, **variables))

    alone = [[solve(strength, ice) for ice in ices] for strength in strengths[:, 0]]
    batch = solve(strengths, ices)
    assert batch.beta == pytest.approx(np.array([[each.beta for each in row] for row in alone]), abs=1e-9)
    assert batch.evaluations == sum(each.evaluations for row in alone for each in row)


def test_a_batch_of_scipy_variables_gives_their_exact_tails():
    demand = stats.fisk([4.0, 6.0, 9.0], scale=[1.0, 2.0, 30.0])
    assert form(LimitState("g", 10.0, SciPyVariable(demand))).pf == pytest.approx(demand.sf(10), rel=1e-6)


def test_a_uniform_capacity_gives_its_exact_probability():
    assert form(LimitState("g", Uniform(2, 3), [2.001, 2.5, 2.9])).pf == pytest.approx([0.001, 0.5, 0.9])


def test_evaluations_counts_every_point():
    sizes = []

    def margin(R, S):
        sizes.append(len(R))
        return R - S

    result = form(LimitState.of("g", margin, R=Lognormal(9, 1), S=Gumbel(4, 1)))
    assert result.evaluations == sum(sizes)
    assert result.pf == special.ndtr(-result.beta)
