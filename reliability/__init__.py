"""Random variables, fitted limit states, first-order reliability and fragility curves.

Throughout, g = capacity - demand, g <= 0 is failure, beta is signed, and pf = Phi(-beta).
Any consistent units will do.
"""

from .curves import Fragility, fragility
from .extremes import GEV, Gumbel, Weibull
from .families import Exponential, Gamma, Lognormal, Normal, Uniform
from .hasofer_lind import form
from .joint import JointDistribution
from .limit_state import LimitState
from .mean_value import fosm
from .registry import DISTRIBUTIONS, METHODS
from .regression import Fit, regress
from .result import ConvergenceError, Result
from .series import series_bounds
from .variable import Variable
from .wrappers import SciPyVariable, Truncated

__all__ = [
    "DISTRIBUTIONS",
    "GEV",
    "METHODS",
    "ConvergenceError",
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
    "form",
    "fosm",
    "fragility",
    "regress",
    "series_bounds",
]
