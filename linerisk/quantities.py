"""Quantities as engineers write them, such as "1.5 in" or "3/8 in", to SI floats."""

import math
import re
from collections.abc import Callable, Iterable, Mapping
from contextlib import suppress
from functools import cache
from typing import Any, NamedTuple

import numpy as np
import pint

from coupling.results import SI_UNITS
from fe_models.units import GRAVITY
from linerisk.unit_spellings import plain, spelled

EXAMPLES = {
    "length": '"26 m" or "85 ft"',
    "size": '"8 mm" or "0.3125 in"',
    "area": '"468 mm^2" or "0.73 in^2"',
    "force": '"80 kN" or "18 kips"',
    "moment": '"500 kN m" or "4400 in-kips"',
    "stress": '"450 MPa" or "65 ksi"',
    "weight": '"16 N/m" or "1.09 lb/ft"',
    "mass": '"6400 kg" or "14000 lb"',
    "density": '"900 kg/m^3" or "57 pcf"',
    "temperature": '"15 degC" or "60 degF"',
    "expansion": '"18.9e-6 / K"',
    "speed": '"40 m/s", "140 km/h" or "90 mph"',
    "pressure": '"960 Pa" or "20 psf"',
    "angle": '"30 deg"',
    "time": '"60 s" or "10 min"',
}
_NAMES = {"size": "length", "weight": "weight per length", "expansion": "thermal expansion"}
# Where a mass may stand for its weight, or the reverse: the power of g that mends it.
_BY_GRAVITY = {"force": 1, "moment": 1, "weight": 1, "stress": 1, "pressure": 1, "density": -1}
_NUMBER = re.compile(r"([+-]?)(?:(?:(\d+)[ -])?(\d+)/(\d+)|((?:\d+\.?\d*|\.\d+)(?:[eE][+-]?\d+)?))\s*(.*)", re.DOTALL)
_FACTOR = r"[^\W\d]+(?:\^-?\d)?"
_UNIT = re.compile(rf"(?:1?/)?{_FACTOR}(?:[*/]{_FACTOR}){{0,4}}")
_FEET_AND_INCHES = re.compile(r"""([+-]?\d+) ?(?:'|ft\.?)[ -]{0,3}(\d[\d./ -]{0,12}?) ?(?:"|''|in\.?)""", re.IGNORECASE)
_DEFINED = (
    "psf = force_pound / foot ** 2",
    "ksf = kip / foot ** 2",
    "pcf = pound / foot ** 3",
    "plf = force_pound / foot",
    "klf = kip / foot",
)


@cache
def _registry() -> Any:
    registry: Any = pint.UnitRegistry()
    for definition in _DEFINED:
        registry.define(definition)
    return registry


def _split(text: str) -> tuple[float, str] | None:
    text = plain(text)
    if (both := _FEET_AND_INCHES.fullmatch(text)) and (inches := _split(both[2])) and not inches[1] and inches[0] < 12:
        return math.copysign(abs(float(both[1])) + inches[0] / 12, float(both[1])), "ft"
    match = _NUMBER.fullmatch(text)
    if not match:
        return None
    sign, whole, top, bottom, decimal, unit = match.groups()
    if not decimal and not float(bottom):
        return None
    number = float(decimal) if decimal else float(whole or 0) + float(top) / float(bottom)
    return (-number if sign == "-" else number), unit


def _parse(text: Any, right: str, quantity: str = "") -> Any:
    """A pint quantity. `right` is the sentence that tells a user what would be right."""
    if isinstance(text, int | float) and not isinstance(text, bool):
        raise ValueError(f"{text} has no unit. {right}")
    parts = _split(text) if isinstance(text, str) else None
    if parts is None:
        raise ValueError(f"{text!r} is not a number with a unit. {right}")
    number, unit = parts
    if not unit:
        raise ValueError(f"{text!r} has no unit. {right}")
    if unit.startswith(","):
        raise ValueError(f"the comma in {text!r} could mark decimals or thousands. Use a point for decimals only")
    unit, registry = spelled(unit[:200], quantity), _registry()
    try:
        value = registry.Quantity(number, registry.parse_units(unit)) if _UNIT.fullmatch(unit) else None
    except (pint.PintError, ValueError):
        value = None
    if value is None:
        raise ValueError(f"the unit in {text!r} is not known. {right}")
    return value


def to_si(text: Any, quantity: str) -> float:
    """Raises a ValueError that says what is wrong, and what would be right."""
    name = _NAMES.get(quantity, quantity)
    right = f"Write a {name} in quotes, such as {EXAMPLES[quantity]}".replace(" a a", " an a")
    value, registry = _parse(text, right, quantity), _registry()
    if (
        not value.is_compatible_with(SI_UNITS[quantity])
        and quantity in _BY_GRAVITY
        and "degree" not in str(value.units)
    ):
        value = value * registry.Quantity(GRAVITY, "m/s^2") ** _BY_GRAVITY[quantity]
    # To pint an angle is a plain number, as a percentage is.
    is_angle = value.to_base_units().units == registry.radian
    if not value.is_compatible_with(SI_UNITS[quantity]) or is_angle != (quantity == "angle"):
        raise ValueError(f"{text!r} is not a {name}. {right}".replace(" a a", " an a"))
    result = float(value.to(SI_UNITS[quantity]).magnitude)
    if not math.isfinite(result):
        raise ValueError(f"{text!r} is too large")
    return result


class Measure(NamedTuple):
    """A quantity of any kind, in SI. `from_zero` is whether it was counted from a zero of its own, as degC is."""

    value: float
    unit: str
    from_zero: bool = False
    doubts: tuple[str, ...] = ()


def _si_unit(value: Any) -> str:
    named = (unit for unit in SI_UNITS.values() if unit not in ("", "1", "rad") and value.is_compatible_with(unit))
    return next(named, f"{value.to_base_units().units:~C}".replace("**", "^"))


def measure(text: str, difference: bool = False) -> Measure:
    """As a `difference`, "5 degC" is 5 K."""
    value = _parse(text, 'Write a plain number without quotes, or a quantity in quotes, such as "80 kN"')
    try:
        number, zero = (float(each.to_base_units().magnitude) for each in (value, type(value)(0.0, value.units)))
    except OverflowError:
        number, zero = math.inf, 0.0
    if not abs(number) < 1e300:
        raise ValueError(f"{text!r} is too large")
    unit, doubts = _si_unit(value), []
    if re.search(r"(?<!force_)pound|\bton\b|metric_ton|pcf", str(value.units)):
        doubts.append(f"{text!r} is read as a mass, in {unit}, unless it meets a force. To be sure, write lbf or kips.")
    if text.endswith("kn"):
        doubts.append(f"{text!r} is read as knots. For a force, write kN.")
    if "year" in str(value.units) or "day" in str(value.units):
        doubts.append(f"{text!r} is converted to SI, in which time is in seconds.")
    return Measure(number - zero if difference else number, unit, zero != 0, tuple(doubts))


def unit_size(unit: str, quantity: str) -> float:
    """One of this unit in SI. Raises ValueError if it is no unit of that quantity."""
    if quantity != "inertia":
        return to_si(f"1 {unit}", quantity)
    if (found := measure(f"1 {unit}")).unit != "m^4":
        raise ValueError(f"{unit!r} is not a length to the fourth power")
    return found.value


def converted(text: str, unit: str) -> float:
    """A quantity in another unit of its kind. Raises ValueError if they are not of one kind."""
    given, zero, one = measure(text), measure(f"0 {unit}"), measure(f"1 {unit}")
    if given.unit == one.unit:
        return (given.value - zero.value) / (one.value - zero.value)
    for quantity in _BY_GRAVITY:
        with suppress(ValueError):
            return to_si(text, quantity) / unit_size(unit, quantity)
    raise ValueError(f"give a unit that converts to {unit}")


@cache
def weight_unit(unit: str) -> str:
    """The SI unit of the weight of a mass, such as N/m for kg/m. It is "" for a unit that is not of a mass."""
    quantity = _registry().Quantity(1.0, unit)
    powers = dict(quantity.dimensionality)
    powers.pop("[length]", None)
    return _si_unit(quantity * _registry().Quantity(1.0, "m/s^2")) if powers == {"[mass]": 1} else ""


def by_gravity(unit: str, wanted: str) -> float | None:
    """The factor from one SI unit to another, if they are the same or are a mass and its weight."""
    if unit == wanted:
        return 1.0
    if unit and weight_unit(unit) == wanted != "":
        return GRAVITY
    return 1 / GRAVITY if wanted and weight_unit(wanted) == unit != "" else None


def shared_weight(units: Iterable[str]) -> str:
    """The weight's unit, if these SI units hold both a mass and its weight, as lb and kips do. Otherwise ""."""
    given = sorted(set(units) - {""})
    return next((weight_unit(unit) for unit in given if weight_unit(unit) in given), "")


def reciprocal(unit: str) -> str:
    return _si_unit(1 / _registry().Quantity(1.0, unit))


def units_agree(formula: Callable[[Any], Any], values: Mapping[str, float], units: Mapping[str, str]) -> bool:
    """Whether a formula only adds and compares like with like, when each value has its unit or none."""
    quantity = _registry().Quantity
    try:
        formula({name: quantity(np.float64(v), units[name]) if units[name] else v for name, v in values.items()})
    except (pint.PintError, ValueError, TypeError):
        return False
    return True
