"""The cascade of 7 March 1990 on the Lehigh-Sycamore 345 kV line, which took 68 structures (Sandage 1993, 1.1).

The line is 100 H-frames like Tower 281 between two dead ends. No input was chosen with the 68 in view.
"""

from collections.abc import Iterator
from dataclasses import replace

from cases.checks import Check, checks_table
from cases.tower281 import LINE as TOWER_281
from coupling import CascadeStudy, CascadeUncertainty, Progress, Results, Scatter, Source, Workers
from fe_models import Insulator, Rigid, Support, WholeLine
from fe_models.units import FOOT, INCH, KIP

_NO_PREDICTION = (
    "A mean near the 68 observed is a coincidence. Here a cascade takes no frame or runs to the dead ends, whose "
    "real places are not printed."
)
OBSERVED = 68
FRAMES = 100
END, STRAIN = Rigid.like(TOWER_281.structure), Insulator(length=11 * FOOT, weight=0.8 * KIP, strength=72 * KIP)
LINE = WholeLine(
    (
        Support("first end", END, STRAIN, "strain"),
        *(Support(str(number), TOWER_281.structure, TOWER_281.insulator) for number in range(1, FRAMES + 1)),
        Support("last end", END, STRAIN, "strain"),
    ),
    TOWER_281.spans[:1] * (FRAMES + 1),
    TOWER_281.conductor,
    TOWER_281.shield_wire,
)
SOURCES = {
    "ice.*": Source("published", "section 1.1: 1.25 to 1.5 in measured, and 1.5 to 1.75 in by analysis"),
    "line.structures": Source("assumed", "the places of the real dead ends are not printed"),
    "line.insulators.1.*": Source("assumed", "strain strings about as strong as the bundle, as a double string is"),
    "line.*": Source("derived", "as in the case tower281, which marks each of them and the frame"),
    **{f"uncertainty.{part}.*": Source("published", "Table 4.3") for part in ("structure", "arm", "insulator")},
    "*": Source("assumed", "the study's default"),
}
STUDY = CascadeStudy(
    LINE,
    ice=tuple(inches * INCH for inches in (1.25, 1.375, 1.5, 1.625, 1.75)),
    storms=200,
    uncertainty=CascadeUncertainty(structure=Scatter(0.05), arm=Scatter(0.05), insulator=Scatter(0.05)),
    title="Lehigh-Sycamore",
    sources=SOURCES,
    types=("dead end", *("Tower 281",) * FRAMES, "dead end"),
)


def checks(results: Results) -> Iterator[Check]:
    for row in results.tables["losses"].where(every=0).rows():
        storms = results.tables["storms"].where(every=0, ice=row["ice"])
        lengths = storms["length"][storms["starts"] > 0]
        # Most cascades take nothing or nearly all, so a mean near 68 would be no agreement.
        none, most = (lengths == 0).sum(), (lengths >= 90).sum()
        note = f"the mean of {len(lengths)}: {none} took none, and {most} took 90 or more"
        note = note if len(lengths) else "nothing failed"
        yield Check(
            f"cascade_length_{row['ice'] / INCH:g}in", OBSERVED, row["mean_length"], "structures", "predicted", note
        )


def run(workers: Workers = None, progress: Progress | None = None) -> Results:
    results = STUDY.run(workers, progress)
    tables = {"checks": checks_table(checks(results)), **results.tables}
    return replace(results, tables=tables, warnings=(_NO_PREDICTION, *results.warnings), units="us")
