"""Random variables, fitted limit states, reliability methods and fragility curves.

Throughout, g = capacity - demand, g <= 0 is failure, beta is signed, and pf = Phi(-beta).
Any consistent units will do.
"""

from .choice import auto
from .crude import monte_carlo
from .curves import Fragility, fragility
from .estimate import Estimate
from .extremes import GEV, Gumbel, Weibull
from .families import Exponential, Gamma, Lognormal, Normal, Uniform
from .hasofer_lind import form
from .joint import JointDistribution
from .limit_state import LimitState
from .mean_value import fosm
from .registry import DISTRIBUTIONS, METHODS, SAMPLERS
from .regression import Fit, regress
from .result import ConvergenceError, Result
from .second_order import sorm
from .series import series_bounds
from .splitting import subset
from .union import any_of
from .variable import Variable
from .weighted import importance
from .wrappers import SciPyVariable, Truncated

__all__ = [
    "DISTRIBUTIONS",
    "GEV",
    "METHODS",
    "SAMPLERS",
    "ConvergenceError",
    "Estimate",
    "Exponential",
    "Fit",
    "Fragility",
    "Gamma",
    "Gumbel",
    "JointDistribution",
    "LimitState",
    "Lognormal",
    "Normal",
    "Result",
    "SciPyVariable",
    "Truncated",
    "Uniform",
    "Variable",
    "Weibull",
    "any_of",
    "auto",
    "form",
    "fosm",
    "fragility",
    "importance",
    "monte_carlo",
    "regress",
    "series_bounds",
    "sorm",
    "subset",
]
