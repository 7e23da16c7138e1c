"""The probability that any one of several modes fails."""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np
from scipy import special

from ._values import Array, frozen
from .half_spaces import Union, union
from .limit_state import LimitState
from .linearised import common_joint, unit_normals
from .registry import METHODS
from .result import ConvergenceError, Result
from .series import series_bounds

_ROUGH = 3e-3  # a relative standard error of the integration that is worth a warning


@dataclass(frozen=True, eq=False)
class System:
    """A series system. `pf` is the probability of the union of its linearised modes, and pf = Phi(-beta).

    `bounds` are first-order: the likeliest mode, and independent modes, or the sum of the modes if any
    two are negatively correlated. `ditlevsen` are second-order. `correlation` is that of the modes'
    linearised margins, and NaN for a mode without a finite beta. `integration_error` is the standard
    error of pf's integration over pf; it does not include the error of linearising.

    If a mode did not converge, pf and beta are NaN, and the mode counts as safe in the lower bounds
    and as failed in the upper ones.
    """

    method: str
    pf: float
    beta: float
    bounds: tuple[float, float]
    ditlevsen: tuple[float, float]
    modes: tuple[Result, ...]
    correlation: Array
    integration_error: float
    evaluations: int
    converged: bool
    warnings: tuple[str, ...]


def series_system(limit_states: Iterable[LimitState], method: str = "form") -> System:
    """Solve each mode by `method`, a name in METHODS, and combine them.

    Variables of one name are one variable, except those that are `private` to a limit state.
    """
    modes = [limit_states] if isinstance(limit_states, LimitState) else list(limit_states)
    if not modes:
        raise ValueError("a system needs at least one limit state")
    if method not in METHODS:
        raise ValueError(f"unknown method {method!r}: choose from {', '.join(METHODS)}")
    common = common_joint(modes)
    if common.shape:
        raise ValueError("a system needs one problem for each mode, not a batch")

    results = tuple(_solve(mode, method) for mode in modes)
    [normals], evaluations = unit_normals(modes, results, common)
    beta = np.array([each.beta for each in results])
    found = linear_system(beta, normals)
    located = np.isfinite(beta)
    correlation = np.where(np.outer(located, located), np.clip(normals @ normals.T, -1, 1), np.nan)
    np.fill_diagonal(correlation, np.where(located, 1.0, np.nan))

    pf = special.ndtr(-beta)
    lower, upper = series_bounds(pf)
    if (correlation < -1e-9).any():
        upper = max(upper, min(float(np.nansum(pf)), 1.0))
    warnings = [text for each in results for text in each.warnings]
    if unsolved := int(np.isnan(beta).sum()):
        warnings.append(f"{unsolved} of {len(modes)} modes did not converge, so only bounds on the system are known.")
    if found.error > _ROUGH:
        warnings.append(f"The system's pf has a standard error of {found.error:.1%} from its integration.")
    return System(
        method=method,
        pf=float(np.clip(found.pf, lower, upper)),
        beta=found.beta,
        bounds=(lower, upper),
        ditlevsen=found.ditlevsen,
        modes=results,
        correlation=frozen(correlation),
        integration_error=found.error,
        evaluations=evaluations + sum(each.evaluations for each in results),
        converged=not unsolved,
        warnings=tuple(dict.fromkeys(warnings)),
    )


def linear_system(beta: Array, normals: Array) -> Union:
    """The union of the modes, among which a beta of NaN is neither failed nor safe."""
    known = ~np.isnan(beta)
    found = union(beta[known], normals[known]) if known.any() else Union(0.0, np.inf, (0.0, 0.0), 0.0)
    return found if known.all() else Union(np.nan, np.nan, (found.ditlevsen[0], 1.0), 0.0)


def _solve(mode: LimitState, method: str) -> Result:
    try:
        return METHODS[method](mode)
    except ConvergenceError as error:
        return error.result
