"""type = "checks": every member against a design code."""

from collections.abc import Iterator
from dataclasses import fields, replace
from typing import Any

from coupling import Results, Table
from coupling.lattice.checks import MemberChecks
from coupling.lattice.member_reliability import MemberUncertainty
from fe_models import Lattice
from linerisk.display import Units, percent
from linerisk.report.blocks import Block, Folded, Picture, Section
from linerisk.study_file.lattice import AnalysisSpec, CodeSpec
from linerisk.tabulate import Sheet, records, sheet

_WORST, _FOLDED = 20, 1000  # rows of members
_FORCES = {name: name for name in ("member", "section", "case", "sense", "force", "utilisation")}
_FORCES |= {"slenderness": "KL/r", "beta_fosm": "beta FOSM", "beta_form": "beta FORM"}
_STRENGTHS = {"member": "member", "role": "role", "unbraced_length": "L", "radius": "r", "axis": "axis"}
_STRENGTHS |= {"curve": "curve", "slenderness": "KL/r", "width_ratio": "w/t"}
_STRENGTHS |= {"compression": "compression", "tension": "tension"}


class ChecksSpec(AnalysisSpec, CodeSpec):
    capacity_cov: float = MemberUncertainty.capacity_cov
    capacity_bias: float = MemberUncertainty.capacity_bias
    load_cov: float = MemberUncertainty.load_cov
    load_bias: float = MemberUncertainty.load_bias
    load_distribution: str = MemberUncertainty.load_distribution
    redundant_share: float = MemberChecks.redundant_share

    def build(self, lattice: Lattice) -> MemberChecks:
        scatter = self.given(*(key.name for key in fields(MemberUncertainty)))
        return MemberChecks(uncertainty=MemberUncertainty(**scatter), redundant_share=self.redundant_share)


SPEC = ChecksSpec


def _ratio(utilisation: float) -> str:
    """Never rounded down to a pass."""
    return f"{max(utilisation, 1.001):.3f}" if 1 < utilisation < 1.01 else f"{utilisation:.2f}"


def _verdict(results: Results) -> str:
    found = results.figures
    parts = f"{len(results.tables['member_checks']):,} members"
    if guys := results.tables.get("guy_checks"):
        parts += f" and {len(guys)} guy{'s' * (len(guys) > 1)}"
    faults = [
        f"{count:,} {'is' if count == 1 else 'are'} {fault}"
        for count, fault in ((found["overloaded"], "overloaded"), (found["outside_limits"], "too slender or too thin"))
        if count
    ]
    if (unstable := found.get("unstable_cases")) and not found["overloaded"]:
        return f"buckles as a whole, in {unstable:,} of its load cases. The member checks of {found['code']} miss that"
    if faults:
        return f"fails the member checks of {found['code']}: of its {parts}, {' and '.join(faults)}"
    if bent := found.get("overloaded_in_bending"):
        return f"is overloaded in bending, in {bent:,} of its members. The axial checks of {found['code']} miss that"
    if found["unsolved_cases"]:
        return f"could not be checked to {found['code']} in every load case"
    return f"passes the member checks of {found['code']}"


def _governing(results: Results, units: Units) -> str:
    worst = next(results.tables["member_checks"].rows())
    if worst["member"] != results.figures["governing_member"]:
        guy = next(results.tables["guy_checks"].rows())
        name = guy["guy"].removeprefix("guy ")
        return (
            f"Guy {name} governs, at {_ratio(guy['utilisation'])} of the {units.show(guy['allowed'], 'force')} "
            f"allowed ({percent(guy['allowed'] / guy['rated_strength'])} of its strength), in case {guy['case']}."
        )
    section = f" ({worst['section']})" if worst["section"] else ""
    duty = f", as the redundant that restrains {worst['restrains']}" if worst.get("restrains") else ""
    return (
        f"Member {worst['member']}{section} governs, at {_ratio(worst['utilisation'])} of its capacity of "
        f"{units.show(worst[worst['sense']], 'force')} in {worst['sense']}, in case {worst['case']}{duty}."
    )


def headline(results: Results, units: Units) -> list[str]:
    found = results.figures
    ends = dict.fromkeys(percent(found[end]) for end in ("pf_lower", "pf_upper"))
    bounds = f"; bounds {' and '.join(ends)}" if len(ends) > 1 else ""
    lines = [
        f"{results.title} {_verdict(results)}.",
        _governing(results, units),
        f"In case {found['pf_case']}, the probability that some member fails is {percent(found['pf'])} "
        f"(beta {found['beta']:.2f}{bounds}), if that case occurs "
        f"with a mean of {found['load_bias']:g} times its loads.",
    ]
    if found["unsolved_cases"]:
        lines.append(f"That leaves out {found['unsolved_cases']} of the load cases, which had no answer.")
    return lines


def details(results: Results) -> dict[str, Any]:
    guys = {"guys": "guy_checks"} if "guy_checks" in results.tables else {}
    return records(results, members="member_checks", groups="group_checks", system="system", **guys)


def _first(table: Table, count: int, units: Units, columns: dict[str, str]) -> Sheet:
    return sheet(replace(table.take(slice(count)), title=""), units, columns)


def _groups_picture(groups: Table) -> Picture:
    from linerisk.report.plotting import COLOURS, INK, panels, picture

    names, used = groups["group"][:_WORST], groups["utilisation"][:_WORST]
    figure, [axes] = panels(height=0.9 + 0.2 * len(names))
    bars = axes.barh(range(len(names)), used, color=[COLOURS[int(each > 1)] for each in used], tick_label=names)
    axes.bar_label(
        bars, [_ratio(each) for each in used], padding=3, bbox={"facecolor": "white", "edgecolor": "none", "pad": 1}
    )
    axes.axvline(1.0, color=INK, linewidth=1)
    axes.set(xlabel="utilisation of the group's most used member", ylim=(len(names) - 0.4, -0.6))
    axes.grid(axis="y", visible=False)
    return picture(figure, f"The {len(names)} most used of {len(groups)} groups. Beyond the line is overload.")


def sections(results: Results, units: Units) -> Iterator[Section]:
    # Imported here because reading any study file imports this module, and need not load matplotlib.
    from linerisk.report.coloured_tower import coloured_tower

    members, groups, system = (results.tables[name] for name in ("member_checks", "group_checks", "system"))
    rest = "All members" if len(members) <= _FOLDED else f"The first {_FOLDED:,}; member_checks.csv has all"
    blocks: list[Block] = [
        "Utilisation is force over nominal capacity in the governing case. Beta is the member's least in any case. "
        "FOSM uses only means and deviations, so rely on FORM where they differ.",
        _first(members, _WORST, units, _FORCES),
        "Their capacities. L is the unbraced length, and r is about the least axis or one parallel to a leg.",
        _first(members, _WORST, units, _STRENGTHS),
        Folded(rest, [_first(members, _FOLDED, units, columns) for columns in (_FORCES, _STRENGTHS)]),
    ]
    if "restrains" in members.columns and (restraining := members.take(members["restrains"] != "")):
        columns = {name: name for name in ("member", "section", "restrains", "case", "force", "utilisation")}
        text = "Redundants that are governed by a share of the compression in a member that they restrain"
        blocks.append(Folded(text, [_first(restraining, _FOLDED, units, columns)]))
    yield Section("The most used members", blocks)
    if guys := results.tables.get("guy_checks"):
        text = "Utilisation is against the tension that the code allows. Beta is against rupture."
        yield Section("Guys", [text, sheet(replace(guys, title=""), units)])

    used = dict(zip(members["member"], members["utilisation"].tolist(), strict=True))
    hover = {
        row["member"]: f"{_ratio(row['utilisation'])} in {row['sense']}\ncase {row['case']}\n"
        f"{row['section']} KL/r {row['slenderness']:.0f}"
        for row in members.rows()
    }
    caption = "Each member in its governing case. The darkest are at their capacity or beyond it."
    yield Section(
        "The tower", [coloured_tower(results, units, used, "utilisation", caption, hover=hover, limits=(0, 1))]
    )

    if outside := members.where(within_limits=False):
        columns = {"member": "member", "section": "section", "role": "role", "unbraced_length": "L", "axis": "axis"}
        columns |= {"limited_slenderness": "slenderness", "slenderness_limit": "limit", "width_ratio": "w/t"}
        text = "The limit is on L/r for a leg, and on KL/r for other members. w/t may not exceed 25."
        listing = Folded(f"{len(outside):,} members", [_first(outside, _FOLDED, units, columns)])
        yield Section("Too slender or too thin", [text, listing])
    yield Section("Groups", [_groups_picture(groups), Folded("Every group", [sheet(groups, units)])])
    text = (
        "pf is the probability that any member fails, given the case. The lower bound is the likeliest member's "
        "alone, and the upper that of members that share not even the load."
    )
    yield Section(system.title, [text, sheet(replace(system, title=""), units)])
