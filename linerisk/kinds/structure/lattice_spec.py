"""kind = "structure", for a lattice tower."""

from typing import Annotated, Literal

from pydantic import Field

from coupling.lattice.study import LatticeStudy
from fe_models import Lattice, Loads
from linerisk.errors import InputError
from linerisk.kinds.structure.lattice import ANALYSES, analysis_named
from linerisk.study_file.fields import SignedForce, Spec, StudySpec, typed, under
from linerisk.study_file.lattice import AnalysisSpec, LatticeSpec
from linerisk.study_file.lattice_types import LATTICES


class LoadsSpec(Spec):
    vertical: SignedForce = 0.0
    longitudinal: SignedForce = 0.0
    transverse: SignedForce = 0.0

    def shared(self, lattice: Lattice) -> Loads:
        """These totals, in equal parts at the attachments."""
        if not lattice.attachments:
            raise InputError("loads: the tower has no attachments to share them. Name some in [structure.attachments]")
        shares: dict[str, float] = {}
        for attachment in lattice.attachments.values():
            for joint in attachment.joints:
                shares[joint] = shares.get(joint, 0.0) + 1 / len(lattice.attachments) / len(attachment.joints)
        total = (self.longitudinal, self.transverse, -self.vertical)
        return Loads({joint: tuple(share * part for part in total) for joint, share in shares.items()})


class LatticeStudySpec(StudySpec):
    structure: Annotated[LatticeSpec, typed(LATTICES)] = Field(description="a [structure] table")
    loads: LoadsSpec | None = None
    analysis: Annotated[AnalysisSpec, typed({name: analysis_named(name).SPEC for name in ANALYSES})] = Field(
        description="an [analysis] table, with its type"
    )
    export: Literal["gmsh", "none"] | None = None

    def build(self, title: str) -> LatticeStudy:
        tower = self.structure.describe()
        cases = dict(tower.cases)
        if self.loads:
            cases["loads" if cases else "1"] = self.loads.shared(tower.lattice)
        with under("analysis"):
            analysis = self.analysis.build(tower.lattice)
        with under("analysis", loads="loads", structure="structure"):
            options = (self.analysis.self_weight, title, self.seed, tower.axes, tower.notes)
            views = (self.export or self.structure.type) == "gmsh"
            return LatticeStudy(tower.lattice, analysis, cases, *options, views=views)
