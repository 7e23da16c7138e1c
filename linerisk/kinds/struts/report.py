"""The report of single struts."""

from collections.abc import Iterator

from coupling import Results
from linerisk.display import Units
from linerisk.report.blocks import Picture, Section
from linerisk.report.plotting import INK, panels, picture, values
from linerisk.tabulate import sheet

_HEADINGS = {"l_over_r": "L/r", "slenderness": "KL/r", "compression": "capacity", "pf": "pf by FORM"}
_HEADINGS |= {"beta_fosm": "beta FOSM", "beta_form": "beta FORM"}


def _column_curves(results: Results, units: Units) -> Picture:
    curves, inputs = results.tables["column_curves"], results.tables["inputs"]
    figure, [axes] = panels()
    for strength in curves.distinct("yield_strength"):
        curve = curves.where(yield_strength=strength)
        axes.plot(curve["slenderness"], values(curve, "stress", units), label=f"Fy = {units.show(strength, 'stress')}")
    for strut in results.tables["struts"].rows():
        area = inputs.where(input=f"{strut['strut']}.area")["value"].item()
        acting, allowed = (units.convert(strut[name] / area, "stress") for name in ("force", "compression"))
        axes.plot([strut["slenderness"]] * 2, [acting, allowed], "o-", color=INK, markevery=[0], markersize=5)
        label, point = strut["strut"].replace("_", " "), (strut["slenderness"], acting)
        axes.annotate(label, point, xytext=(0, 7 if acting > allowed else -14), textcoords="offset points", ha="center")
    axes.set(xlabel="KL/r", ylabel=units.label("stress on the gross area", "stress"), xlim=(0, None), ylim=(0, None))
    axes.legend()
    return picture(figure, "Each dot is a strut's acting stress, joined to the curve of its steel.")


def sections(results: Results, units: Units) -> Iterator[Section]:
    struts = results.tables["struts"]
    headings = {name: _HEADINGS.get(name, name) for name in struts.columns}
    yield Section("The struts", [sheet(struts, units, headings), _column_curves(results, units)])
