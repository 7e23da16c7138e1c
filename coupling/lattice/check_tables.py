"""The tables of a tower's member checks.

`used` is (cases, 2, members): each force over the capacity in tension, and over that in compression.
"""

from collections import defaultdict
from collections.abc import Mapping, Sequence

import numpy as np
from numpy.typing import NDArray

from coupling.results import Table
from fe_models import Lattice
from fe_models.lattice.capacity import Capacity

_OF_CAPACITY = {
    "compression": "force",
    "tension": "force",
    "unbraced_length": "length",
    "radius": "size",
    "axis": "text",
    "curve": "number",
    "slenderness": "number",
    "limited_slenderness": "number",
    "slenderness_limit": "number",
    "width_ratio": "number",
    "within_limits": "number",
}


def members_table(
    lattice: Lattice,
    capacities: Sequence[Capacity],
    forces: Mapping[str, NDArray],
    used: NDArray,
    betas: tuple[NDArray, NDArray],
) -> Table:
    """The most used member first."""
    cases, rows = list(forces), []
    greatest = used.max(axis=(0, 1)) + 0.0
    # Rounded, so that mirror images stay in the tower's own order on any machine.
    for index in np.argsort(-greatest.round(9), kind="stable").tolist():
        member, capacity = lattice.members[index], capacities[index]
        case, compressed = divmod(int(used[:, :, index].round(12).argmax()), 2)
        named = (member.name, member.group, member.role, getattr(member.section, "name", ""))
        governing = (cases[case], "compression" if compressed else "tension", forces[cases[case]][index])
        figures = (greatest[index], betas[0][index], betas[1][index])
        strengths = (getattr(capacity, name) for name in _OF_CAPACITY)
        rows.append((*named, *governing, *figures, *strengths, "; ".join(capacity.warnings)))
    columns = dict.fromkeys(("member", "group", "role", "section", "case", "sense"), "text") | {"force": "force"}
    columns |= dict.fromkeys(("utilisation", "beta_fosm", "beta_form"), "number")
    return Table.of("Member checks, the most used first", columns | _OF_CAPACITY | {"note": "text"}, rows)


def groups_table(members: Table) -> Table:
    """Members that have no group go by their role and section."""
    groups = defaultdict(list)
    for row in members.rows():
        groups[row["group"] or f"{row['role']} {row['section']}".strip()].append(row)
    rows = [
        (
            name,
            ", ".join(dict.fromkeys(row["section"] for row in each)),
            *(each[0][key] for key in ("member", "case", "sense", "utilisation")),
            np.min([row["beta_form"] for row in each]),
            len(each),
            sum(row["utilisation"] > 1 for row in each),
            sum(not row["within_limits"] for row in each),
        )
        for name, each in groups.items()
    ]
    columns = dict.fromkeys(("group", "section", "governing_member", "case", "sense"), "text")
    columns |= dict.fromkeys(("utilisation", "beta_form", "members", "overloaded", "outside_limits"), "number")
    return Table.of("Groups, the most used first", columns, rows)


def forces_table(lattice: Lattice, forces: Mapping[str, NDArray], used: NDArray) -> Table:
    names = np.array([member.name for member in lattice.members], dtype=object)
    columns = {
        "case": np.repeat(np.array(list(forces), dtype=object), len(names)),
        "member": np.tile(names, len(forces)),
        "axial": np.concatenate(list(forces.values())),
        "utilisation": used.max(axis=1).ravel() + 0.0,
    }
    quantities = {"case": "text", "member": "text", "axial": "force", "utilisation": "number"}
    return Table("Axial force and utilisation in every case", quantities, columns)
