"""kind = "structure"."""

from typing import Annotated, Literal

from pydantic import Field

from coupling import StructureStudy
from linerisk.study_file.fields import SignedForce, Spec, StudySpec, typed, under
from linerisk.study_file.structures import STRUCTURES, HFrameSpec, PoleSpec


class LoadsSpec(Spec):
    vertical: SignedForce = 0.0
    longitudinal: SignedForce = 0.0
    transverse: SignedForce = 0.0


class AnalysisSpec(Spec):
    type: Literal["linear", "nonlinear", "buckling", "pushover"] = Field(
        description="linear, nonlinear, buckling or pushover"
    )
    self_weight: bool = True


class StructureStudySpec(StudySpec):
    structure: Annotated[PoleSpec | HFrameSpec, typed(STRUCTURES)] = Field(description="a [structure] table")
    loads: LoadsSpec = LoadsSpec()
    analysis: AnalysisSpec = Field(description="an [analysis] table, with its type")

    def build(self, title: str) -> StructureStudy:
        analysis = self.analysis
        structure = self.structure.build(strength_needed=analysis.type == "pushover")
        with under("analysis"):
            options = {"self_weight": analysis.self_weight, "title": title, "seed": self.seed, **self.loads.given()}
            return StructureStudy(structure, analysis.type, **options)


SPEC = StructureStudySpec
