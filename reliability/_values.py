"""Read-only containers, and the checks that every input goes through."""

from typing import Any, NoReturn, TypeAlias, TypeVar

import numpy as np
from numpy.typing import NDArray

Array: TypeAlias = NDArray[Any]
# A plain number for one problem and an array for a batch. A union would make every caller narrow it.
Values: TypeAlias = Any

_Key = TypeVar("_Key")
_Item = TypeVar("_Item")


class FrozenDict(dict[_Key, _Item]):
    """A dict that cannot change. Unlike a mapping proxy it can be pickled and written as JSON."""

    def _refuse(self, *args: Any, **kwargs: Any) -> NoReturn:
        raise TypeError("this mapping is read-only; dict(...) gives a copy that can be changed")

    __setitem__ = __delitem__ = __ior__ = clear = pop = popitem = setdefault = update = _refuse

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), (dict(self),)


def frozen(values: Any) -> Values:
    """A read-only copy of an array, or a plain Python number if it has no dimensions."""
    array = np.array(values)
    if array.ndim == 0:
        return array.item()
    array.flags.writeable = False
    return array


def numbers(label: str, values: Any, *, allow_infinite: bool = False) -> Array:
    """The values as floats, or a ValueError that names them."""
    try:
        given = np.asarray(values)
    except ValueError:
        raise ValueError(f"{label} must be a number or a rectangular array of numbers") from None
    if given.dtype.kind not in "iuf":
        raise ValueError(f"{label} must be a number or an array of numbers, not {values!r}")
    array = given.astype(float)
    if np.isnan(array).any():
        raise ValueError(f"{label} is NaN" if array.ndim == 0 else f"{label} contains NaN")
    if not allow_infinite:
        require(np.isfinite(array), f"{label} must be finite", array)
    return array


def positive(label: str, values: Any) -> Array:
    array = numbers(label, values)
    require(array > 0, f"{label} must be positive", array)
    return array


def require(holds: Any, rule: str, values: Any) -> None:
    """Raise a ValueError that gives the rule and the first value to break it."""
    if not np.all(holds):
        holds, values = np.broadcast_arrays(holds, values)
        raise ValueError(f"{rule}, got {values[~holds][0]:g}")
