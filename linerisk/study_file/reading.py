"""From a file on disk to a study, or to a message that lists what is wrong with it."""

import re
import tomllib
from collections.abc import Iterator
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Annotated, Any

from pydantic import TypeAdapter, ValidationError

from coupling import Progress, Results
from coupling.studies.study import Study
from linerisk.errors import InputError, suggestion
from linerisk.kinds import STUDY_FILE_KINDS, module_of
from linerisk.study_file.fields import StudySpec, typed
from linerisk.text_files import decode, read_bytes

_SIZE_LIMIT = 2**20
_WANTED = {
    "float_type": "a plain number, without quotes",
    "int_type": "a whole number, without quotes",
    "bool_type": "true or false, without quotes",
    "string_type": "text in quotes",
    "list_type": "a list in square brackets",
}


@dataclass(frozen=True)
class StudyFile:
    """A study, with the text, the display units and the warnings of the file that it came from."""

    study: Study
    text: str
    units: str
    warnings: tuple[str, ...]

    def _signed(self, results: Results) -> Results:
        return replace(results, study=self.text, units=self.units, warnings=self.warnings + results.warnings)

    def preview(self) -> Results:
        """The inputs and the model, with no analysis."""
        return self._signed(self.study.preview())

    def run(self, workers: int | None = None, progress: Progress | None = None) -> Results:
        return self._signed(self.study.run(workers, progress))


def _faults(error: ValidationError) -> Iterator[str]:
    for fault in error.errors():
        key = "".join(f"[{part + 1}]" if isinstance(part, int) else f".{part}" for part in fault["loc"])
        kind, value, context = fault["type"], fault["input"], fault.get("ctx", {})
        if kind == "keys":
            yield from (f"{key}.{name}: {text}".lstrip(".") for name, text in context["faults"])
            continue
        if kind == "value_error":
            text = str(context["error"])
        elif kind == "literal_error":
            choices = re.findall(r"\b(?!or\b)\w+", context["expected"])
            text = f"{value!r} cannot be used. {suggestion(str(value), choices)}"
        elif kind in _WANTED:
            text = f"{value!r} should be {_WANTED[kind]}"
        else:
            text = f"{value!r} {fault['msg'].removeprefix('Input ')}"
        yield f"{key.lstrip('.')}: {text}"


def _parse(text: str, path: Path) -> dict[str, Any]:
    try:
        return tomllib.loads(text)
    except RecursionError:
        raise InputError(f"{path} is nested too deeply") from None
    except ValueError as error:
        if "\xa0" in text:  # no-break spaces, from text pasted out of a web page or a word processor
            return _parse(text.replace("\xa0", " "), path)
        number = re.search(r"line (\d+)", str(error))
        line = text.split("\n")[int(number[1]) - 1].strip() if number else ""
        hint = ""
        if re.search("[\u2018\u2019\u201c\u201d]", line):
            hint = "\nUse straight quotes, not curly ones."
        elif re.search(r"=\s*[\d.]+\s*[a-zA-Z%]", line):
            hint = '\nA quantity goes in quotes, as in height = "26 m".'
        raise InputError(f"{path} is not valid TOML: {error}" + (f"\n  {line[:200]}" if line else "") + hint) from None


def load_study(path: str | Path) -> StudyFile:
    """Read and check a study file. Raises InputError, which names each key at fault."""
    path = Path(path)
    text, warnings = decode(read_bytes(path, _SIZE_LIMIT), path)
    data = _parse(text, path)
    try:
        specs = {kind: module_of(kind, "spec").SPEC for kind in STUDY_FILE_KINDS}
        adapter: TypeAdapter[StudySpec] = TypeAdapter(Annotated[StudySpec, typed(specs, "kind")])
        spec = adapter.validate_python(data, context={"warnings": warnings, "folder": path.parent})
        return StudyFile(spec.build(spec.title or path.stem), text, spec.units, tuple(dict.fromkeys(warnings)))
    except ValidationError as error:
        faults = list(_faults(error))
    except InputError as error:
        faults = [str(error)]
    raise InputError("\n  ".join([f"{path} cannot be run:", *faults, *(f"Note: {text}" for text in warnings)]))
