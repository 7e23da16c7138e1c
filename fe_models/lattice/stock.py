"""Stock angles, and giving them to a tower's groups."""

import difflib
from collections.abc import Mapping
from dataclasses import replace
from fnmatch import fnmatchcase
from functools import cache

from fe_models.angle import Angle, angle_named
from fe_models.errors import ModelError
from fe_models.lattice.tower import Lattice

# Equal angles that mills commonly roll, as leg: thicknesses. Smaller ones leave no room for a 16 mm bolt.
_STOCK = {
    "metric": {
        "45": "4 5",
        "50": "4 5 6",
        "55": "4 5",
        "60": "4 5 6",
        "65": "5 6",
        "70": "5 6 7",
        "75": "5 6 8",
        "80": "6 8",
        "90": "6 7 8",
        "100": "7 8 10 12",
        "110": "8 10 12",
        "120": "8 10 12",
        "130": "10 12",
        "150": "10 12 15 18",
        "160": "15",
        "180": "16 18",
        "200": "16 18 20 24",
        "250": "24 28 35",
    },
    "inch": {
        "1-3/4": "1/8 3/16",
        "2": "1/8 3/16 1/4",
        "2-1/2": "3/16 1/4",
        "3": "3/16 1/4 5/16",
        "3-1/2": "1/4 5/16 3/8",
        "4": "1/4 5/16 3/8 1/2",
        "5": "5/16 3/8 1/2 5/8",
        "6": "3/8 1/2 5/8 3/4",
        "8": "1/2 5/8 3/4 7/8 1 1-1/8",
        "10": "1 1-1/8 1-1/4",
    },
}


@cache
def stock_angles(series: str = "metric") -> tuple[Angle, ...]:
    """The "metric" or the "inch" equal angles, lightest first."""
    if series not in _STOCK:
        raise ModelError(f"the stock is metric, inch or a list of angles, not {series!r}", "stock")
    names = [f"L{leg}x{leg}x{wall}" for leg, walls in _STOCK[series].items() for wall in walls.split()]
    return tuple(sorted(map(angle_named, names), key=lambda angle: angle.area))


def by_group(lattice: Lattice, sections: Mapping[str, Angle | str]) -> dict[str, Angle]:
    """The angle of each group that a key names. A key may hold wildcards, as "body * legs"; a later one prevails."""
    groups = list(dict.fromkeys(member.group or member.name for member in lattice.members))
    angles: dict[str, Angle] = {}
    for key, section in sections.items():
        named = [key] if key in groups else [group for group in groups if fnmatchcase(group, key)]
        if not named:
            close = ", ".join(map(repr, difflib.get_close_matches(key, groups, n=3, cutoff=0)))
            raise ModelError(f"the tower has no group {key!r}; the nearest are {close}", "sections")
        try:
            angles |= dict.fromkeys(named, angle_named(section) if isinstance(section, str) else section)
        except ModelError as error:
            raise ModelError(f"group {key!r}: {error}", "sections") from error
    return angles


def with_sections(lattice: Lattice, sections: Mapping[str, Angle | str]) -> Lattice:
    """A copy in which the groups named have these angles. A member without a group is a group of its own."""
    angles = by_group(lattice, sections)
    members = (replace(each, section=angles.get(each.group or each.name, each.section)) for each in lattice.members)
    return replace(lattice, members=tuple(members))
