"""Every member of a tower against a design code, over any load cases, with its reliability and the tower's."""

import math
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import ClassVar

import numpy as np
from numpy.typing import NDArray

from coupling.errors import AnalysisError
from coupling.jobs.runner import Workers
from coupling.lattice.check_tables import forces_table, groups_table, members_table
from coupling.lattice.linear import forces_or_errors
from coupling.lattice.member_reliability import MemberUncertainty, SeriesPf, member_betas, series_pf
from coupling.lattice.study import LatticeStudy, Outcome
from coupling.results import Figure, Table
from coupling.studies.study import Progress
from fe_models import Lattice, Loads
from fe_models.lattice.capacity import Capacity, member_capacities, physical_members, with_code
from fe_models.lattice.codes import code_named
from fe_models.lattice.codes.code import Bolting
from fe_models.lattice.layout import listed

_NAMED = 8  # members in one warning


@dataclass(frozen=True)
class MemberChecks:
    """An analysis for a `LatticeStudy`. `code`, "asce10" or "is802", and `bolting` default to the tower's own."""

    name: ClassVar[str] = "checks"

    code: str | None = None
    bolting: Bolting | None = None
    uncertainty: MemberUncertainty = field(default_factory=MemberUncertainty)

    def __post_init__(self) -> None:
        if self.code is not None:
            code_named(self.code)

    def check(self, study: LatticeStudy) -> None:
        study.cases_or_weight()
        member_capacities(study.lattice, self.code, self.bolting)

    def run(self, study: LatticeStudy, workers: Workers, progress: Progress) -> Outcome:
        lattice = with_code(study.lattice, self.code, self.bolting)
        cases = study.cases_or_weight()
        capacities = member_capacities(lattice)
        dead, forces, errors = _forces(lattice, cases, study.self_weight, workers)
        progress("member forces", 1, 2)

        # (cases, 2, members): the force over the capacity in tension, and over that in compression
        signed = np.array([[each.tension for each in capacities], [-each.compression for each in capacities]])
        used, resting = np.array(list(forces.values()))[:, None] / signed, dead / signed
        live = used - resting
        # The dead force is the same in every case, so the greatest live force gives the least beta.
        betas = member_betas(resting, live.max(axis=0), self.uncertainty)
        members = members_table(lattice, capacities, forces, used, betas)
        runs = np.array(physical_members(lattice))
        pfs = {case: series_pf(resting, each, runs, self.uncertainty) for case, each in zip(forces, live, strict=True)}
        system = _system_table(lattice, cases, dict(zip(forces, used.max(axis=1), strict=True)), pfs)
        progress("reliability", 2, 2)

        if lost := members["member"][np.isnan(members["beta_form"])].tolist():
            errors.append(f"FORM did not converge for {_listed(lost)}. The tower's pf does not rest on it.")
        tables = {
            "member_checks": members,
            "group_checks": groups_table(members),
            "system": system,
            "case_forces": forces_table(lattice, forces, used),
        }
        warnings, assumptions = tuple(_warnings(lattice, capacities, members)), tuple(self._assumptions(lattice))
        return Outcome(self._summary(lattice, members, system), tables, {}, warnings, tuple(errors), assumptions)

    def _summary(self, lattice: Lattice, members: Table, system: Table) -> dict[str, Figure]:
        worst, likeliest = next(members.rows()), list(system.rows())[int(np.nanargmin(system["beta"]))]
        return {
            "code": Figure(code_named(lattice.code).title, "text"),
            "utilisation": Figure(worst["utilisation"]),
            "governing_member": Figure(worst["member"], "text"),
            "governing_case": Figure(worst["case"], "text"),
            "overloaded": Figure(int((members["utilisation"] > 1).sum())),
            "outside_limits": Figure(int((~members["within_limits"]).sum())),
            "unsolved_cases": Figure(int(np.isnan(system["pf"]).sum())),
            "load_bias": Figure(self.uncertainty.load_bias),
            "pf_case": Figure(likeliest["case"], "text"),
            "beta": Figure(likeliest["beta"]),
            "pf": Figure(likeliest["pf"], "probability"),
            "pf_lower": Figure(float(system["pf_lower"].max()), "probability"),
            "pf_upper": Figure(float(system["pf_upper"].max()), "probability"),
        }

    def _assumptions(self, lattice: Lattice) -> Iterator[str]:
        code, bolts, scatter = code_named(lattice.code), lattice.bolting, self.uncertainty
        yield (
            f"Capacities are the nominal ones of {code.title}, with no resistance factor. The formulas are second "
            f"hand: {code.provenance}. Check them against the standard before signing."
        )
        yield "Only axial force is checked: not bending, bolts, bearing, block shear or the foundations."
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
            "factor, through those of the unloaded tower and of the case."
            if lattice.guys
            else "Forces are from a linear analysis."
        )


def _forces(
    lattice: Lattice, cases: Mapping[str, Loads], self_weight: bool, workers: Workers
) -> tuple[NDArray, dict[str, NDArray], list[str]]:
    """Those with no load on the tower, those of each case that has an answer, and what befell the others."""
    dead, *loaded = forces_or_errors(lattice, [("dead load", Loads()), *cases.items()], self_weight, workers)
    if isinstance(dead, AnalysisError):
        raise dead
    forces, errors = {}, []
    for name, answer in zip(cases, loaded, strict=True):
        if isinstance(answer, AnalysisError):
            errors.append(f"Load case {name} has no answer, and no member is checked in it: {answer}")
        else:
            forces[name] = answer
    if not forces:
        raise AnalysisError(" ".join(errors))
    return dead, forces, errors


def _system_table(
    lattice: Lattice, cases: Mapping[str, Loads], used: Mapping[str, NDArray], pfs: Mapping[str, SeriesPf]
) -> Table:
    rows = [
        (case, lattice.members[int(used[case].round(9).argmax())].name, used[case].max(), *pfs[case])
        if case in pfs
        else (case, "", math.nan, math.nan, math.nan, 0.0, 1.0)
        for case in cases
    ]
    columns = {"case": "text", "governing_member": "text", "utilisation": "number", "beta": "number"}
    columns |= dict.fromkeys(("pf", "pf_lower", "pf_upper"), "probability")
    return Table.of("The tower as a series system", columns, rows)


def _listed(names: Sequence[str]) -> str:
    return f"member{'s' * (len(names) > 1)} {listed(names, _NAMED)}"


def _warnings(lattice: Lattice, capacities: Sequence[Capacity], members: Table) -> Iterator[str]:
    concerned = defaultdict(list)
    for member, capacity in zip(lattice.members, capacities, strict=True):
        for text in capacity.warnings:
            concerned[text].append(member.name)
    for text, names in concerned.items():
        yield f"In {_listed(names)}: {text}."
    unheld = members.where(axis="parallel", sense="compression")
    if names := unheld["member"][unheld["utilisation"] > 1].tolist():
        yield (
            f"In {_listed(names)}: overloaded over a length that runs past joints which hold in one plane only. If "
            "something else holds there, such as a crossing diagonal in tension, give an unbraced_length."
        )
    if all(member.role != "leg" for member in lattice.members):
        yield (
            "No member has the role of a leg, so the legs are checked as bracing: with lower capacities, but a looser "
            "limit on slenderness. Give the members their roles."
        )
    if lattice.guys:
        yield "The guys are not checked, and the tower's pf leaves them out."
