"""What keeps a lattice from standing, named by id before OpenSees starts."""

from fe_models.lattice.tower import Lattice
from fe_models.validation import validate


def diagnose(lattice: Lattice) -> None:
    """Raise a ModelError that names the joints and members at fault, if there are any."""
    validate(lattice.model())
