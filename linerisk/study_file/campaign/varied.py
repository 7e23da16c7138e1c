"""Finding the keys of a study that are swept or sampled, and putting values in their place."""

from collections.abc import Iterable, Iterator, Mapping
from typing import Any, NamedTuple

from linerisk.errors import InputError, suggestion

Place = tuple[str | int, ...]
"""The keys, and the positions in lists from 0, that lead to a value."""

_RANGE = {"from", "to", "points"}
# The entries of these tables are distributions that the study deals with itself.
_OWN_DISTRIBUTIONS = ("variables", "uncertainty", "climate")


class Varied(NamedTuple):
    place: Place
    written: Mapping[str, Any]

    @property
    def name(self) -> str:
        return name_of(self.place)

    @property
    def sampled(self) -> bool:
        return "distribution" in self.written


def name_of(place: Place) -> str:
    """As a column and in a formula, such as structure.splices.1.thickness."""
    return ".".join(str(part + 1) if isinstance(part, int) else part for part in place)


def _children(value: Any) -> Iterable[tuple[Any, Any]]:
    return value.items() if isinstance(value, dict) else enumerate(value) if isinstance(value, list) else ()


def leaves(value: Any, place: Place = ()) -> Iterator[tuple[Place, Any]]:
    if not isinstance(value, dict | list):
        yield place, value
    for key, child in _children(value):
        yield from leaves(child, (*place, key))


def _is_varied(table: dict[str, Any], place: Place) -> bool:
    if "distribution" in table:
        return not (place[0] in _OWN_DISTRIBUTIONS and (len(place) <= 2 or place[-1] == "variable"))
    # A table of column names may have "from" and "to" of its own.
    is_range = len(table.keys() & _RANGE) >= 2 and ("points" in table or "columns" not in place)
    return is_range or isinstance(table.get("values"), list) or set(table) == {"values"}


def find_varied(value: Any, place: Place = ()) -> Iterator[Varied]:
    if place and isinstance(value, dict) and _is_varied(value, place):
        figures = list(value.values())
        if value.get("distribution") == "truncated" and isinstance(whole := value.get("variable"), dict):
            figures = [each for each in figures if each is not whole] + list(whole.values())
        for inner in find_varied(dict(enumerate(figures)), (*place, "")) if "points" not in value else ():
            raise InputError(f"{name_of(place)}: what is swept or sampled cannot hold {dict(inner.written)} as well")
        yield Varied(place, value)
        return
    for key, child in _children(value):
        yield from find_varied(child, (*place, key))


def at(data: Any, place: Place) -> Any:
    """What is there, or None."""
    for key in place:
        data = dict(_children(data)).get(key)
    return data


def substituted(data: Any, values: Mapping[Place, Any]) -> Any:
    """A copy with these values, which shares whatever is not changed."""

    def put(holder: Any, place: Place, depth: int, value: Any) -> Any:
        if depth == len(place):
            return value
        key = place[depth]
        if isinstance(key, int) and isinstance(holder, list) and key < len(holder):
            return [*holder[:key], put(holder[key], place, depth + 1, value), *holder[key + 1 :]]
        if isinstance(key, str) and isinstance(holder, dict):
            return {**holder, key: put(holder.get(key, {}), place, depth + 1, value)}
        raise InputError(f"{name_of(place)}: the study has no {name_of(place[: depth + 1])} to put it in")

    for place, value in values.items():
        data = put(data, place, 0, value)
    return data


def full_name(short: str, names: Iterable[str]) -> str | None:
    """The one name that is this or ends with it, as structure.thickness ends with thickness."""
    found = [name for name in names if f".{name}".endswith(f".{short}")]
    if short in found:
        return short
    if len(found) > 1:
        raise ValueError(f"{short} could be {' or '.join(found)}. Write more of the key")
    return found[0] if found else None


def known_name(short: str, names: Iterable[str], what: str) -> str:
    names = list(names)
    if found := full_name(short, names):
        return found
    endings = [name.rpartition(".")[2] for name in names]
    raise ValueError(f"{short!r} is not {what}. {suggestion(short, names if '.' in short else endings)}")
