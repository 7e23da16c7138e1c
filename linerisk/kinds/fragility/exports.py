"""The lognormal of the structure's curve, as a damage model that pelicun reads."""

import csv
import io
import math
import re
import unicodedata

from coupling import Results
from linerisk.display import Units

FILES = ("fragility_pelicun.csv",)


def _identifier(title: str) -> str:
    """pelicun splits labels at hyphens, and a prefix keeps a title such as "281" or "NA" as text."""
    plain = unicodedata.normalize("NFKD", title).encode("ascii", "ignore").decode()
    return ".".join(["linerisk", *re.findall(r"[A-Za-z0-9]+", plain)])


def texts(results: Results, units: Units) -> dict[str, str]:
    median, dispersion = (results.summary[f"lognormal_{name}"].value for name in ("median", "dispersion"))
    fitted = not math.isnan(median)
    row = {
        "ID": _identifier(results.title),
        "Incomplete": int(not fitted),
        "Demand-Type": "Radial Ice Thickness",
        "Demand-Unit": units.unit("size"),
        "Demand-Offset": 0,
        "Demand-Directional": 1,  # or pelicun would raise the ice by its factor for a demand without direction
        "LS1-Family": "lognormal",
        "LS1-Theta_0": f"{units.convert(median, 'size'):.6g}" if fitted else "",
        "LS1-Theta_1": f"{dispersion:.6g}" if fitted else "",
    }
    text = io.StringIO()
    csv.writer(text).writerows([row, row.values()])
    return {FILES[0]: text.getvalue()}
