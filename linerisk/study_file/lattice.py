"""What every [structure] table of a lattice tower, and every [analysis] table for one, has in common."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path, PureWindowsPath
from typing import Any, ClassVar

from pydantic import PrivateAttr

from coupling.lattice.study import Analysis
from fe_models import Lattice, Loads
from fe_models.lattice.axes import Axes
from linerisk.study_file.fields import Spec


@dataclass(frozen=True)
class Described:
    """A tower, the load cases and the axes that came with it, and notes on what was assumed in reading it."""

    lattice: Lattice
    cases: Mapping[str, Loads] = field(default_factory=dict)
    axes: Axes = field(default_factory=Axes)
    notes: tuple[str, ...] = ()


class LatticeSpec(Spec):
    """A type of lattice gives `build` or, if it brings more than the tower, `describe`."""

    type: str
    _context: dict[str, Any] = PrivateAttr(default_factory=dict)

    def model_post_init(self, context: Any, /) -> None:
        self._context = context or {}

    def build(self) -> Lattice:
        return self.describe().lattice

    def describe(self) -> Described:
        return Described(self.build())

    def describe_elastic(self) -> Described:
        """For an analysis that can do without the steel's strength."""
        return self.describe()

    def warn(self, *texts: str) -> None:
        self._context.get("warnings", []).extend(texts)

    def path(self, written: str) -> Path:
        """A file that the study names, relative to the study file and perhaps with Windows's backslashes."""
        folder = self._context.get("folder", Path())
        return folder / written if (folder / written).exists() else folder / PureWindowsPath(written).as_posix()


class AnalysisSpec(Spec):
    type: str
    self_weight: bool = True
    elastic: ClassVar[bool] = False

    def build(self, lattice: Lattice) -> Analysis:
        """A ModelError raised here is shown under [analysis], with its key."""
        raise NotImplementedError
