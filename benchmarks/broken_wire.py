"""The dynamic factors of Tower 281's line, and how they depend on the settings. Arguments name the parts to run."""

import argparse
from dataclasses import replace

from cases.tower281 import FRAME, LINE
from coupling import TransientSettings, TransientStudy
from fe_models import Conditions, HFrame, Rigid, Support, Weather, WholeLine
from fe_models.units import INCH, KIP

FRAMES = 4  # between the break and a rigid dead end
LEAN = replace(FRAME, elements=5)
END = Rigid.like(FRAME)


def line_of(structure: HFrame | Rigid, count: int) -> WholeLine:
    inner = [Support(str(number), structure, LINE.insulator) for number in range(1, count + 1)]
    first, last = (Support(name, END, LINE.insulator, "strain") for name in ("first", "last"))
    return WholeLine((first, *inner, last), LINE.spans[:1] * (count + 1), LINE.conductor, LINE.shield_wire)


def coarse(settings: TransientSettings) -> TransientSettings:
    """For a toy run: the first moments, with few elements."""
    return replace(
        settings, duration=0.8, time_step=2 * settings.time_step, elements=settings.elements // 8, far_elements=8
    )


def factors(line: WholeLine, span: int, wires: list[str], settings: TransientSettings, toy: bool) -> None:
    """At the frame just ahead of the break, in kips and inches."""
    broken = [(span, wire) for wire in wires]
    ices = (0,) if toy else (0, 1.25, 1.5, 1.75)
    cases = {f"{ice} in": Conditions(Weather(ice=ice * INCH), broken_wires=broken) for ice in ices}
    results = TransientStudy(line, cases, coarse(settings) if toy else settings).run()
    for row in results.tables["peaks"].where(structure=str(span)).rows():
        if row["part"] == "left phase" or row["demand"] in ("base moment", "usage"):
            scale = {"force": KIP, "moment": KIP * INCH, "number": 1.0}[row["quantity"]]
            sizes = [f"{row[key] / scale:.5g}" for key in ("intact", "residual", "peak")]
            ratios = [f"{row[key]:.2f}" for key in ("time", "dynamic_factor", "peak_over_residual")]
            print(row["case"], row["part"], row["demand"], *sizes, *ratios, row["status"], sep=" | ")
    print(*results.warnings, *results.errors, sep="\n")


def all_wires(toy: bool) -> None:
    """Once every wire of a span is gone its two sides are apart, so one of them serves."""
    line = line_of(LEAN, 1 if toy else FRAMES)
    factors(line, 1, list(line.wires), TransientSettings(time_step=0.02, far_elements=12), toy)


def one_phase(toy: bool) -> None:
    """Three frames on each side."""
    side = 1 if toy else 3
    factors(line_of(LEAN, 2 * side), side + 1, ["left phase"], TransientSettings(duration=3.0, far_elements=12), toy)


def convergence(toy: bool) -> None:
    line = line_of(END, 1 if toy else FRAMES)
    usual = TransientSettings(duration=3.0)
    changes = [{}, {"time_step": 0.005}, {"elements": 192}, {"far_elements": 12}]
    changes += [{"axial_damping": 0.005}, {"axial_damping": 0.1}]
    broken = [(1, "left phase")]
    cases = {f"{ice} in": Conditions(Weather(ice=ice * INCH), broken_wires=broken) for ice in (0, 1.5)}
    if toy:
        usual = coarse(usual)
        changes = changes[-1:]
    for change in changes:
        peaks = TransientStudy(line, cases, replace(usual, **change)).run().tables["peaks"].where(demand="string force")
        found = [f"{row['peak'] / KIP:.2f} kips, factor {row['dynamic_factor']:.2f}" for row in peaks.rows()]
        print(change, *found, sep=" | ", flush=True)


if __name__ == "__main__":
    parts = {part.__name__: part for part in (all_wires, one_phase, convergence)}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parts", nargs="*", help=f"any of {', '.join(parts)}; by default, all")
    parser.add_argument("--toy", action="store_true", help="run at a toy size, to see that it works")
    options = parser.parse_args()
    if unknown := set(options.parts) - set(parts):
        parser.error(f"there is no part {unknown.pop()!r}. The parts are {', '.join(parts)}")
    for name in options.parts or parts:
        print(name)
        parts[name](options.toy)
