"""Wind directions, which archives write in degrees, tens of degrees, radians or points of the compass."""

import math
import re
from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from .source import Names, Source

DEGREES = "deg"
TENS = "10s deg"
_RADIANS = "rad"
_IN_DEGREES = {DEGREES: 1.0, TENS: 10.0, _RADIANS: 180 / math.pi}
_WORDS = {DEGREES: "degrees", TENS: "tens of degrees", _RADIANS: "radians"}
_POINTS = ("n", "nne", "ne", "ene", "e", "ese", "se", "sse", "s", "ssw", "sw", "wsw", "w", "wnw", "nw", "nnw")
_QUARTERS = {"north": "n", "nord": "n", "south": "s", "sud": "s", "west": "w", "ouest": "w", "east": "e", "est": "e"}
_VARIABLE = (990, 999, 9999)
_ALL_ROUND = 72  # rows in which a real wind does not stay between north and north-east


def _point(cell: str) -> str | None:
    """NNE, north-east or the French SO, as one of the sixteen points."""
    letters = re.sub("|".join(_QUARTERS), lambda word: _QUARTERS[word[0]], cell.casefold())
    letters = re.sub(r"[\s.-]", "", letters).replace("o", "w")
    return letters if letters in _POINTS else None


def _from_compass(cell: str) -> str:
    point = _point(cell)
    if point is None:
        return cell
    # Whole degrees have no decimal mark to be mistaken, and are far finer than a point.
    return str(round(22.5 * _POINTS.index(point)) or 360)


def _stated(unit: str) -> str:
    """The header's unit in our own spelling, if it is one that we know."""
    unit = unit.casefold()
    if re.search(r"10|\btens\b|dizaine|deca", unit):
        return TENS
    if re.match(r"deg|°|º|true", unit):
        return DEGREES
    return _RADIANS if unit.startswith("rad") else unit


def _scale(written: NDArray[np.float64], stated: str) -> tuple[str, bool]:
    """The unit that these directions are in, and whether they leave it in doubt."""
    values = written[(written > 0) & (written <= 360) & (written != 99)]
    if not values.size:
        return stated or DEGREES, False
    if stated == TENS:
        return (DEGREES if np.mean(values > 36) > 0.1 else TENS), False
    if stated == _RADIANS:
        return (DEGREES if np.mean(values > 6.3) > 0.1 else _RADIANS), False
    if np.mean(values > 36) > 0.01:
        return DEGREES, False
    whole = bool((values % 1 == 0).all())
    if not whole and values.max() > 6.3:
        return DEGREES, False
    veers = len(values) >= _ALL_ROUND and len(np.unique(values)) >= 10
    unround = bool((values % 5 > 0).any())
    if veers or (unround and not stated):
        return (TENS if whole else _RADIANS), False
    return DEGREES, unround or not stated


def directions(source: Source, names: Names, unit: str, north_is_0: bool = False) -> NDArray[np.float64]:
    """In radians clockwise from north, and NaN for a calm, variable or unknown wind.

    `unit` is the format's, or "" if it has none. The header overrules it, and values that cannot be in it overrule
    both. Weather services write north as 360, and 0 for no direction; a user's own table may have `north_is_0`.
    """
    name = source.first(names)
    if name is None:
        return np.full(len(source.table), np.nan)
    headed = _stated(source.table.column(name).unit or source.unit_in_cells(name))
    stated = headed or unit
    compass = any(map(_point, set(source.table.text(name))))
    if compass:
        source = replace(source, table=source.table.rewritten(name, _from_compass))
        stated = DEGREES
    elif stated and stated not in _IN_DEGREES:
        return source.values((name,), "angle", stated)
    one = math.radians(_IN_DEGREES[stated or DEGREES])
    written, _ = source.less_unit(name, "angle", one).numbers(name, "angle")
    scale, doubtful = (DEGREES, False) if compass else _scale(written, stated)
    if scale != (stated or DEGREES) or (scale == TENS and north_is_0 and not headed):
        source.note(
            f"the directions of {name} were read as {_WORDS[scale]}. If they are not, put the unit in the header"
        )
    elif doubtful:
        source.note(f"no direction of {name} is above 36. They were read as degrees: for tens, head them '({TENS})'")
    degrees = _IN_DEGREES[scale] * written
    no_direction = np.isin(written, _VARIABLE) | ((scale == TENS) & (written == 99))
    if not north_is_0 or scale == TENS or (written == 360).any():
        no_direction |= written == 0
    # From -180 to 180, unless the one negative value is a code for "missing".
    signed = not (degrees[~no_direction] > 180.1).any() and not np.isin(written, (-1, -9, -99)).any()
    if signed or len(np.unique(degrees[degrees < 0])) > 3:
        degrees = np.where((degrees < 0) & (degrees >= -180.1), degrees + 360, degrees)
    impossible = ~no_direction & ((degrees < 0) | (degrees > 360.5))
    source.note_impossible(name, impossible, written, scale)
    return np.where(no_direction | impossible, np.nan, np.radians(degrees))
