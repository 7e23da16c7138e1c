"""The types of lattice tower. A new one is a `LatticeSpec` and a line here, and serves every kind of study."""

from linerisk.study_file.drawn.tables import TablesSpec
from linerisk.study_file.drawn.wireframe import GmshSpec
from linerisk.study_file.lattice import LatticeSpec
from linerisk.study_file.parametric import GuyedVSpec, SelfSupportingSpec

LATTICES: dict[str, type[LatticeSpec]] = {
    "lattice": SelfSupportingSpec,
    "guyed_v": GuyedVSpec,
    "tables": TablesSpec,
    "gmsh": GmshSpec,
}
