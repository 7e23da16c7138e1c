"""What a reader of a tower's member checks must know: the warnings, and the assumptions."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace

from numpy.typing import NDArray

from coupling.lattice.member_reliability import MemberUncertainty
from coupling.results import Table
from fe_models import Lattice
from fe_models.lattice.code_check import GUY_LIMIT, CodeCheck
from fe_models.lattice.codes import code_named
from fe_models.lattice.layout import listed

_NAMED = 8  # members in one warning


def members_named(names: Sequence[str]) -> str:
    return f"member{'s' * (len(names) > 1)} {listed(names, _NAMED)}"


def restraint_warnings(lattice: Lattice, check: CodeCheck, axial: NDArray) -> Iterator[str]:
    """Of members that are too weak to restrain others, whose capacities count on them. `axial` is (cases, parts)."""
    share = f"{100 * check.restraints.share:g} %"
    if names := check.weak_restraints(axial):
        yield (
            f"Too weak as redundants: {members_named(names)}. Each must carry {share} of the compression in what it "
            "restrains. The other members' capacities, and so the probabilities, assume that they do."
        )
    roles = {member.role for member in lattice.members}
    if roles == {"leg", "bracing"}:
        members = [replace(m, role="redundant") if m.role == "bracing" else m for m in lattice.members]
        if names := check.weak_restraints(axial, replace(lattice, members=tuple(members))):
            yield (
                f"No member has the role of a redundant, but {members_named(names)} could not carry {share} of the "
                "compression in the leg that it meets. If it is there to restrain the leg, give it that role."
            )


def bending_warnings(bent: Sequence[str]) -> Iterator[str]:
    if bent:
        yield (
            f"In {members_named(bent)}: overloaded in bending, which the axial capacities and the probabilities leave "
            "out. A refined pushover gives the strength."
        )


def check_warnings(lattice: Lattice, check: CodeCheck, members: Table) -> Iterator[str]:
    concerned = defaultdict(list)
    for member, capacity in zip(lattice.members, check.capacities, strict=True):
        for text in capacity.warnings:
            concerned[text].append(member.name)
    for text, names in concerned.items():
        yield f"In {members_named(names)}: {text}."
    unheld = members.where(axis="parallel", sense="compression", restrains="")
    if names := unheld["member"][unheld["utilisation"] > 1].tolist():
        yield (
            f"In {members_named(names)}: overloaded over a length that runs past joints which hold in one plane only. "
            "If something else holds there, such as a crossing diagonal in tension, give an unbraced_length."
        )
    if all(member.role != "leg" for member in lattice.members):
        yield (
            "No member has the role of a leg, so the legs are checked as bracing: with lower capacities, but a looser "
            "limit on slenderness. Give the members their roles."
        )
    if check.is_redundant.any() and not check.restraints.share:
        yield "The redundants are not checked for restraining other members, since redundant_share is 0."
    if unrated := [guy.name for guy in lattice.guys if guy.wire.wire.rated_strength is None]:
        yield f"These guys have no rated strength, so they are not checked: {listed(unrated, _NAMED)}."


def check_assumptions(lattice: Lattice, check: CodeCheck, scatter: MemberUncertainty) -> Iterator[str]:
    code = code_named(lattice.code)
    bolts = lattice.bolting
    yield (
        f"Capacities are the nominal ones of {code.title}, with no resistance factor. The formulas are second "
        f"hand: {code.provenance}. Check them against the standard before signing."
    )
    yield (
        "Only axial force is held to the code: not bolts, bearing, block shear or the foundations. Bending is "
        "flagged only where it would yield a member right through."
    )
    if check.is_redundant.any():
        yield (
            f"Unverified: a redundant carries at least {100 * check.restraints.share:g} % of the compression in the "
            "members at its ends. ASCE 10's range is recalled as 1.5 to 2.5 %; redundant_share sets it. That force "
            "counts in the utilisation, and not in beta."
        )
    if lattice.guys:
        yield (
            f"A guy may carry {100 * GUY_LIMIT:g} % of its rated strength, as in ASCE 10-97. In the probabilities "
            "its capacity is the whole rated strength."
        )
    yield (
        "Unbraced lengths come from the geometry, unless a member gives its own. Only triangulated framing holds "
        "a member, so the crossing of an X holds it in its plane alone. No end restraint is assumed."
    )
    yield (
        f"Each bolted leg of an angle loses {bolts.holes} {'punched' if bolts.punched else 'drilled'} "
        f"hole{'s' * (bolts.holes != 1)} of {1e3 * bolts.hole_diameter:.3g} mm. Members with the role of a "
        f"leg are bolted by both legs, and the others by the {bolts.bolted_leg} one."
    )
    yield (
        f"Capacities are lognormal, with a mean of {scatter.capacity_bias:g} times the nominal and a COV of "
        f"{scatter.capacity_cov:g}. They are independent, except among pieces of one length of steel."
    )
    yield (
        f"One factor scales all the loads of a case, but not the steel's own weight. It is "
        f"{scatter.load_distribution.capitalize()}, with a mean of {scatter.load_bias:g} and a COV of "
        f"{scatter.load_cov:g}. Probabilities are given that the case occurs, and are not annual."
    )
    yield (
        "The tower is a series system, which fails with its first member. Its pf is integrated over the load "
        "factor. That is not collapse: a redundant tower may carry more."
    )
    yield (
        "Forces are from a large-displacement analysis of each case. For beta they vary linearly with the load "
        "factor, through those of the case and of a second analysis near failure."
        if lattice.guys
        else "Forces are from a linear analysis."
    )
