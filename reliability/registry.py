"""Distributions and methods by name. A new one is a line here."""

from collections.abc import Callable, Mapping

from ._values import FrozenDict
from .choice import auto
from .crude import monte_carlo
from .estimate import Estimate
from .extremes import GEV, Gumbel, Weibull
from .families import Exponential, Gamma, Lognormal, Normal, Uniform
from .hasofer_lind import form
from .limit_state import LimitState
from .mean_value import fosm
from .result import Result
from .second_order import sorm
from .splitting import subset
from .variable import Variable
from .weighted import importance
from .wrappers import Truncated

DISTRIBUTIONS: Mapping[str, Callable[..., Variable]] = FrozenDict(
    normal=Normal,
    lognormal=Lognormal,
    gumbel=Gumbel,
    weibull=Weibull,
    gamma=Gamma,
    gev=GEV,
    uniform=Uniform,
    exponential=Exponential,
    truncated=Truncated,
)

METHODS: Mapping[str, Callable[[LimitState], Result]] = FrozenDict(
    form=form,
    fosm=fosm,
    sorm=sorm,
)

SAMPLERS: Mapping[str, Callable[..., Estimate]] = FrozenDict(
    monte_carlo=monte_carlo,
    importance=importance,
    subset=subset,
    auto=auto,
)
