"""Design codes for towers of bolted angles. A new code is one file here and one line in CODES."""

from fe_models.errors import ModelError
from fe_models.lattice.codes.asce10 import ASCE_10
from fe_models.lattice.codes.code import Code
from fe_models.lattice.codes.is802 import IS_802

CODES = {"asce10": ASCE_10, "is802": IS_802}


def code_named(name: str) -> Code:
    if name not in CODES:
        raise ModelError(f"the design code is {' or '.join(CODES)}, not {name!r}", "code")
    return CODES[name]
