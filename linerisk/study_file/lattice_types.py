"""The types of lattice tower. A new one is a `LatticeSpec` and a line here, and serves every kind of study."""

from linerisk.study_file.lattice import LatticeSpec

LATTICES: dict[str, type[LatticeSpec]] = {
    # one type a line
}
