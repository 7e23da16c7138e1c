"""docs/reference.md lists the keys that the schemas have, and no others.

Each of its tables follows a comment that names the schemas from which its keys start.
"""

import inspect
import re
from pathlib import Path
from typing import Literal, get_args, get_origin

from pydantic import TypeAdapter
from release.interface import schemas, within

ROOT = Path(__file__).resolve().parents[1]
PAGE = (ROOT / "docs" / "reference.md").read_text(encoding="utf-8")
WHOLE_FILES = {"_Borrowed", "_OwnStudy"}  # these pick tables out of another study, whose keys are its own
SCHEMAS = schemas()


def _steps(schema, path):
    """The schema and the field at each step of a dotted key, or None if there is no such key."""
    name, *rest = path
    if name not in schema.model_fields:
        return None
    inner = [t for t in within(schema.model_fields[name].annotation) if t in list(SCHEMAS.values())]
    further = next(filter(None, (_steps(each, rest) for each in inner)), None) if rest else []
    return None if further is None else [(schema, name), *further]


def _origin(schema, name):
    return next(each for each in reversed(schema.__mro__) if name in vars(each).get("__annotations__", {})), name


def _rows():
    """Each key as written, its cells, and its steps in each of its table's schemas that has it."""
    for names, table in re.findall(r"<!-- schema: (.*?) -->\n\n((?:\|.*\n)+)", PAGE):
        schemas = [each for path, each in SCHEMAS.items() if path.endswith(tuple(f".{n}" for n in names.split()))]
        for line in table.splitlines()[2:]:
            keys, *cells = line.strip("| ").split(" | ")
            for key in re.findall(r"`(.*?)`", keys):
                path = [part for part in key.split(".") if part != "NAME"]
                yield f"{names}: {key}", cells, [steps for each in schemas if (steps := _steps(each, path))]


ROWS = list(_rows())
FIELDS = [(key, cells, steps[-1][0].model_fields[steps[-1][1]]) for key, cells, found in ROWS for steps in found]


def test_every_listed_key_exists_once_with_a_type_a_default_and_a_meaning():
    assert [key for key, cells, found in ROWS if not found or len(cells) != 3 or not all(cells)] == []
    assert len({key for key, _, _ in ROWS}) == len(ROWS)


def test_every_key_of_every_schema_is_listed():
    listed = {_origin(*step) for _, _, found in ROWS for steps in found for step in steps}
    wanted = {_origin(each, name) for each in SCHEMAS.values() for name in each.model_fields}
    missing = [(each, name) for each, name in wanted - listed if each.__name__ not in WHOLE_FILES]
    assert sorted(f"{each.__module__}.{each.__name__}.{name}" for each, name in missing) == []


def test_a_key_is_called_required_if_and_only_if_it_is():
    assert [key for key, (_, default, _), field in FIELDS if field.is_required() != (default == "required")] == []


def test_a_quantity_is_listed_as_what_it_measures():
    wrong = []
    for key, (written, _, _), field in FIELDS:
        for part in (*field.metadata, *within(field.annotation)):
            if hasattr(getattr(part, "func", None), "example"):
                quantity = inspect.getclosurevars(part.func).nonlocals["quantity"]
                wrong += [(key, quantity)] * (quantity.replace("size", "length") not in written)
    assert wrong == []


def test_every_choice_is_listed():
    wrong = []
    for key, cells, field in FIELDS:
        choices = [word for t in within(field.annotation) if get_origin(t) is Literal for word in get_args(t)]
        if not key.endswith((": up", ": along")):  # any axis, with either sign
            wrong += [(key, word) for word in choices if isinstance(word, str) and f"`{word}`" not in " ".join(cells)]
    assert wrong == []


def test_a_default_that_the_schema_holds_is_the_one_listed():
    """Where the schema has None, the model below it has the default, and this test does not see it."""
    wrong = []
    for key, (_, written, _), field in FIELDS:
        default = field.default
        if isinstance(default, bool | str) and default:
            wrong += [key] * (str(default).lower() not in written.lower())
        elif default is False:
            wrong += [key] * (written != "false")
        elif isinstance(default, int | float) and default:
            readings = [float(each) for each in re.findall(r"\d+\.?\d*", re.sub(r"(?<=\d),(?=\d)", "", written))]
            if any(hasattr(getattr(part, "func", None), "example") for part in field.metadata):
                readings = [TypeAdapter(field.rebuild_annotation()).validate_python(written.partition(";")[0])]
            wrong += [key] * all(abs(each / default - 1) > 1e-9 for each in readings)
    assert wrong == []
