"""Copies of a wireframe's files that gmsh can open without running a command or writing a file.

gmsh's script language can do both, and gmsh takes for a script any file that it does not recognise, and the
.opt file beside any file. So it is only ever given copies, under plain names in an empty folder. The text that
is searched is the text that is written, and a word counts wherever it stands, even within a name or a string,
since gmsh can resume reading in the middle of either after an If or a For.
"""

import re
from dataclasses import dataclass, field
from pathlib import Path, PureWindowsPath

from linerisk.errors import InputError
from linerisk.text_files import decode, read_bytes

_LIMIT = 100 * 2**20
_MOST_FILES = 100
_CAD = {".step": "STEP", ".stp": "STEP", ".iges": "IGES", ".igs": "IGES"}
_REFUSED = {
    "System|Onelab|Solver|ExternalProcess|Plugin|StringToName|S2N": "can run other programs",
    "Save|Print|CreateDir|General": "can write files",
    "Exit|Sleep|GetValue|GetStringValue": "can stop the program or keep it waiting",
    "Include|Merge|ShapeFromFile": 'must be followed by a plain file name in quotes, as in Merge "tower.step";',
}
_STRING_OR_COMMENT = re.compile(r"""("[^"\n]*"|'[^'\n]*')|//[^\n]*|/\*.*?\*/""", re.DOTALL)
# Messages, and settings of the window and of saving: common, and nothing to do with the geometry.
_IDLE = re.compile(r"""\bPrintf\s*\(\s*"[^"\n]*"[^;">]*;|\b(?:General\.\w+|Mesh\.Save\w+)\s*=\s*[\d.]+\s*;""")
_OPENS = re.compile(r'\b(Include|Merge|ShapeFromFile)(\s*\(?\s*)"([^"\n]*)"(?=\s*\)?\s*;)')
_UNITS = {"MM": 1e-3, "CM": 1e-2, "M": 1.0, "INCH": 0.0254, "FT": 0.3048}
_SPELLINGS = {".MILLI.": "MM", ".CENTI.": "CM", "$": "M", "IN": "INCH", "FOOT": "FT"}


def _blank(match: re.Match[str]) -> str:
    """Lines keep their numbers."""
    return " " + "\n" * match[0].count("\n")


def _declared_unit(text: str, kind: str) -> str:
    if kind == "STEP":
        text = re.sub(r"\s", "", text.upper())
        found = re.search(r"CONVERSION_BASED_UNIT\('(INCH|FOOT)'", text) or re.search(r"SI_UNIT\(([^,]+),\.METRE", text)
    else:
        header = "".join(line[:72].strip() for line in text.split("\n") if line[72:73] == "G")
        found = re.search(r",\d+,\dH(MM|CM|M|INCH|IN|FT),", header)
    return _SPELLINGS.get(found[1], found[1]) if found else ""


@dataclass
class Copies:
    """`originals` gives the source of each copy. `units` are those that CAD files declare, by gmsh's names."""

    folder: Path
    originals: dict[Path, Path] = field(default_factory=dict)
    units: set[str] = field(default_factory=set)

    @property
    def cad_unit(self) -> tuple[str, float] | None:
        """Its name, and its size in metres."""
        return next(((name, _UNITS[name]) for name in self.units), None)

    def add(self, path: Path) -> Path:
        suffix = path.suffix.lower()
        if suffix not in (".geo", ".msh", *_CAD):
            raise InputError(f"{path} is not a .geo, .msh, STEP (.step, .stp) or IGES (.iges, .igs) file")
        if len(self.originals) >= _MOST_FILES:
            raise InputError(f"{path} includes itself, or the wireframe has more than {_MOST_FILES} files")
        raw, copy = read_bytes(path, _LIMIT), self.folder / f"part{len(self.originals)}{suffix}"
        self.originals[copy] = path
        if suffix == ".geo":
            raw = self._script(decode(raw, path)[0], path).encode()
        elif suffix == ".msh" and not raw.startswith(b"$MeshFormat"):
            raise InputError(f"{path} is not a gmsh mesh: it does not begin with $MeshFormat")
        elif suffix in _CAD:
            self.units.add(_declared_unit(raw.decode("latin-1"), _CAD[suffix]))
            if len(self.units) > 1 or not self.units <= _UNITS.keys():
                raise InputError(
                    f"{path} is not valid {_CAD[suffix]}, or its unit is not mm, cm, m, in or ft, "
                    "or is not that of the other CAD files"
                )
        copy.write_bytes(raw)
        return copy

    def _script(self, text: str, path: Path) -> str:
        text = _IDLE.sub(_blank, _STRING_OR_COMMENT.sub(lambda match: match[1] or _blank(match), text))
        searched = _OPENS.sub(_blank, text)
        for words, cause in _REFUSED.items():
            if found := re.search(words, searched):
                line = searched.count("\n", 0, found.start()) + 1
                raise InputError(
                    f"{path}, line {line}: {found[0]!r} {cause.rstrip(';')}, so the file is refused and nothing in it "
                    "was run. Remove it, or rename whatever holds that word"
                )

        def copied(match: re.Match[str]) -> str:
            named = path.parent / PureWindowsPath(match[3]).as_posix()
            if match[1] == "Include" and named.suffix.lower() != ".geo":
                raise InputError(f"{path} includes {match[3]}, but only a .geo file can be included")
            return f'{match[1]}{match[2]}"{self.add(named).name}"'

        return _OPENS.sub(copied, text) + "\n"
