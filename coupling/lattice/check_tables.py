"""The tables of a tower's member checks. `forces` are those of its members and then its guys, in each case."""

from collections import defaultdict
from collections.abc import Mapping

import numpy as np
from numpy.typing import NDArray

from coupling.lattice.sides import Side
from coupling.results import Table
from fe_models import Lattice
from fe_models.lattice.code_check import CodeCheck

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


def most_used_first(usage: NDArray) -> list[int]:
    """Rounded, so that mirror images stay in the tower's own order on any machine."""
    return np.argsort(-usage.round(9), kind="stable").tolist()


def members_table(
    lattice: Lattice, check: CodeCheck, forces: Mapping[Side, NDArray], betas: tuple[NDArray, NDArray]
) -> Table:
    """The most used member first. Where a redundant's restraint force governs, `restrains` names the other member."""
    sides = list(forces)
    axial = np.array(list(forces.values()))
    demands = check.demands(axial)
    used = check.usage_by_sense(axial)
    greatest = used.max(axis=(0, 1))[: len(lattice.members)] + 0.0
    rows = []
    for index in most_used_first(greatest):
        member = lattice.members[index]
        capacity = check.capacities[index]
        case, compressed = divmod(int(used[:, :, index].round(12).argmax()), 2)
        force = -demands[case, 1, index] if compressed else demands[case, 0, index]
        restrains = ""
        if abs(force) > abs(axial[case, index]) or force * axial[case, index] < 0:
            restrains = check.names[check.restraints.restrained_by(index, axial[case])]
        named = (member.name, member.group, member.role, getattr(member.section, "name", ""))
        governing = (sides[case].case, "compression" if compressed else "tension", force)
        figures = (greatest[index], betas[0][index], betas[1][index])
        strengths = (getattr(capacity, name) for name in _OF_CAPACITY)
        rows.append((*named, *governing, *figures, *strengths, "; ".join(capacity.warnings), restrains))
    columns = dict.fromkeys(("member", "group", "role", "section", "case", "sense"), "text") | {"force": "force"}
    columns |= dict.fromkeys(("utilisation", "beta_fosm", "beta_form"), "number")
    columns |= _OF_CAPACITY | {"note": "text", "restrains": "text"}
    return Table.of("Member checks, the most used first", columns, rows)


def guys_table(
    lattice: Lattice, check: CodeCheck, forces: Mapping[Side, NDArray], betas: tuple[NDArray, NDArray]
) -> Table:
    sides = list(forces)
    axial = np.array(list(forces.values()))
    greatest = check.usage(axial).max(axis=0)
    rows = []
    for index in (index for index in most_used_first(greatest) if index >= len(lattice.members)):
        case = axial[:, index].argmax()
        strengths = (check.tension[index], check.allowed_tension[index])
        rows.append(
            (check.names[index], sides[case].case, axial[case, index], *strengths, greatest[index], betas[1][index])
        )
    columns = {"guy": "text", "case": "text", "force": "force", "rated_strength": "force", "allowed": "force"}
    return Table.of("Guys, the most used first", columns | {"utilisation": "number", "beta_form": "number"}, rows)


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


def forces_table(lattice: Lattice, check: CodeCheck, forces: Mapping[Side, NDArray]) -> Table:
    """Where a case has two sides, each member has the force of the side that uses it more."""
    names = np.array([member.name for member in lattice.members], dtype=object)
    worse: dict[str, NDArray] = {}
    for side, axial in forces.items():
        found = np.array([axial, check.usage(axial)])[:, : len(names)]
        other = worse.get(side.case, found)
        worse[side.case] = np.where(found[1] > other[1], found, other)
    axial, utilisation = np.concatenate(list(worse.values()), axis=1)
    columns = {
        "case": np.repeat(np.array(list(worse), dtype=object), len(names)),
        "member": np.tile(names, len(worse)),
        "axial": axial,
        "utilisation": utilisation,
    }
    quantities = {"case": "text", "member": "text", "axial": "force", "utilisation": "number"}
    return Table("Axial force and utilisation in every case", quantities, columns)
