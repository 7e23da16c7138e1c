"""Polynomial least squares."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from math import comb
from numbers import Integral

import numpy as np
from numpy.typing import ArrayLike

from ._values import Array, FrozenDict, Values, frozen, numbers


@dataclass(frozen=True)
class Basis:
    """Powers of variables that are shifted and scaled into [-1, 1], where they are well conditioned."""

    scaling: Mapping[str, tuple[float, float]]
    degree: int
    intercept: bool

    @property
    def terms(self) -> list[str]:
        powers = range(1, self.degree + 1)
        terms = [name if power == 1 else f"{name}^{power}" for name in self.scaling for power in powers]
        return ["intercept"] * self.intercept + terms

    def columns(self, values: Mapping[str, Array]) -> list[Array]:
        shape = np.broadcast_shapes(*(each.shape for each in values.values()))
        columns = [np.ones(shape)] if self.intercept else []
        for name, (centre, scale) in self.scaling.items():
            reduced = (values[name] - centre) / scale
            column = np.ones(shape)
            for _ in range(self.degree):
                column = column * reduced
                columns.append(column)
        return columns

    def expansion(self) -> Array:
        """The matrix that turns weights of the columns into coefficients of plain powers."""
        matrix = np.eye(len(self.terms))
        for position, (centre, scale) in enumerate(self.scaling.values()):
            before = self.intercept + position * self.degree - 1
            for power in range(1, self.degree + 1):
                for lower in range(0 if self.intercept else 1, power + 1):
                    share = comb(power, lower) * (-centre) ** (power - lower) / scale**power
                    matrix[before + lower if lower else 0, before + power] = share
        return matrix


@dataclass(frozen=True, eq=False)
class Fit:
    """A fitted polynomial. Call it as `fit(values)`, or with keywords if it has several variables.

    Residuals are observed minus fitted. Without an intercept, `r_squared` is measured about zero
    rather than about the mean. `ranges` holds the least and greatest value of each variable.
    """

    coefficients: Mapping[str, float]
    standard_errors: Mapping[str, float]
    fitted: Array = field(repr=False)
    residuals: Array = field(repr=False)
    r_squared: float
    residual_std: float
    degree: int
    ranges: Mapping[str, tuple[float, float]]
    _basis: Basis = field(repr=False)
    _weights: Array = field(repr=False)

    def __call__(self, values: ArrayLike | None = None, /, **named: ArrayLike) -> Values:
        if values is not None and not named and len(self.ranges) == 1:
            named = dict.fromkeys(self.ranges, values)
        elif values is not None or set(named) != set(self.ranges):
            raise ValueError(f"this fit takes exactly the variables {', '.join(self.ranges)}, by name")
        # The plain coefficients of a high degree cancel; the scaled ones do not.
        columns = self._basis.columns({name: np.asarray(each, float) for name, each in named.items()})
        return sum(weight * column for weight, column in zip(self._weights, columns, strict=True))


def regress(x: ArrayLike | Mapping[str, ArrayLike], y: ArrayLike, degree: int = 1, intercept: bool = True) -> Fit:
    """Fit `y` with the powers 1 to `degree` of each variable in `x`, without cross terms.

    `x` is one array, whose terms are named "x", "x^2" and so on, or a mapping from name to array.
    There must be more points than terms, so that something is left to judge the fit by.
    """
    if isinstance(degree, bool) or not isinstance(degree, Integral) or degree < 1:
        raise ValueError(f"degree must be a whole number of at least 1, got {degree!r}")
    data, response = _table(x, y)
    ranges = {name: (float(each.min()), float(each.max())) for name, each in data.items()}
    scaling = {name: _scaling(*ends, intercept) for name, ends in ranges.items()}
    basis = Basis(FrozenDict(scaling), int(degree), bool(intercept))
    terms = basis.terms
    if len(set(terms)) < len(terms):
        raise ValueError(f"the names of the variables make two terms alike: {', '.join(terms)}")
    freedom = len(response) - len(terms)
    if freedom < 1:
        raise ValueError(f"too few points: {len(terms)} terms need at least {len(terms) + 1}, got {len(response)}")

    design = np.column_stack(basis.columns(data))
    inverse = _pseudo_inverse(design, basis)
    weights = inverse @ response
    weights += inverse @ (response - design @ weights)  # one refinement recovers the digits of small terms
    fitted = design @ weights
    residuals = response - fitted
    unexplained = float(residuals @ residuals)
    level = np.clip(response.mean(), response.min(), response.max()) if intercept else 0.0
    total = float(np.sum((response - level) ** 2))
    residual_std = (unexplained / freedom) ** 0.5
    expansion = basis.expansion()
    errors = residual_std * np.linalg.norm(expansion @ inverse, axis=1)
    return Fit(
        coefficients=FrozenDict(zip(terms, (expansion @ weights).tolist(), strict=True)),
        standard_errors=FrozenDict(zip(terms, errors.tolist(), strict=True)),
        fitted=frozen(fitted),
        residuals=frozen(residuals),
        r_squared=1 - unexplained / total if total > 0 else 1.0,
        residual_std=residual_std,
        degree=basis.degree,
        ranges=FrozenDict(ranges),
        _basis=basis,
        _weights=frozen(weights),
    )


def _table(x: ArrayLike | Mapping[str, ArrayLike], y: ArrayLike) -> tuple[dict[str, Array], Array]:
    response = numbers("the response", y)
    if response.ndim != 1:
        raise ValueError(f"the response must be a 1-D array, got shape {response.shape}")
    given = x if isinstance(x, Mapping) else {"x": x}
    if not given or not response.size:
        raise ValueError("too few points: there is nothing to fit")
    data = {name: numbers(name, values) for name, values in given.items()}
    for name, values in data.items():
        if values.shape != response.shape:
            raise ValueError(f"{name} has shape {values.shape}, but the response has {response.shape}")
    return data, response


def _scaling(least: float, greatest: float, intercept: bool) -> tuple[float, float]:
    centre = (least + greatest) / 2 if intercept else 0.0  # a shift would bring an intercept back in
    return centre, max(greatest - centre, centre - least) or 1.0


def _pseudo_inverse(design: Array, basis: Basis) -> Array:
    left, singular, right = np.linalg.svd(design, full_matrices=False)
    # Shifting a variable magnifies its rounding, which must not pass for independent information.
    magnified = 1 + max(abs(centre) / scale for centre, scale in basis.scaling.values())
    null = singular <= singular[0] * np.finfo(float).eps * len(design) * magnified
    if null.any():
        involved = np.abs(right[null]).max(axis=0) > 1e-6
        names = ", ".join(term for term, flag in zip(basis.terms, involved, strict=True) if flag)
        raise ValueError(
            f"the data cannot determine the terms {names} (rank deficient): "
            "remove a variable, lower the degree, or add points at other values"
        )
    return (right.T / singular) @ left.T
