"""The `--json` that the release gave, and how a later answer is held to it.

The files in records/answers are never written again. Where a number was wrong, its right value and the reason go into
records/corrections, by:

    python tests/release/answers.py NAME "why it moved" [KEY ...]

That runs NAME, and records each value that differs and whose path starts with one of the keys.
"""

import json
import math
import shutil
import subprocess
import sys
import tempfile
from importlib.metadata import version
from pathlib import Path

RECORDS = Path(__file__).parent / "records"
NAMES = sorted(path.stem for path in (RECORDS / "answers").glob("*.json"))
ABSENT = "(absent)"
# Wording may improve, and these tell of the run, not of the answer. Their keys must stay.
FREE = {"warnings", "note", "message", "digest", "folder", "jobs", "seconds"}
# Which of two mirror-image members fails first is left to rounding.
TIES = {("points", "member"), ("failures", "order"), ("fragility", "wind", "likeliest_member")}
LONGEST_NAME = 60  # characters; a longer text is a sentence
TOLERANCE = 1e-3
ROUNDING = 1e-6  # of the greatest value under the same key


def words(name):
    """The command that gave a record. It runs in a copy of records/inputs."""
    kind, _, rest = name.partition("-")
    return {
        "case": ["case", rest],
        "template": ["run", f"{rest}.toml"],
        "study": ["run", f"{rest}.toml"],
        "ice": ["ice", "weather.csv"],
        "regress": ["regress", "points.csv", "--response", "P", "--terms", "R4", "R5"],
    }[kind]


def run(name, folder):
    shutil.copytree(RECORDS / "inputs", folder, dirs_exist_ok=True)
    command = [sys.executable, "-m", "linerisk", *words(name), "--json"]
    done = subprocess.run(command, cwd=folder, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    return json.loads(done.stdout)


def by_name(rows):
    """Members and groups are ranked, and one that moves up would otherwise seem to change all below it."""
    for key in ("member", "group"):
        names = [f"[{row[key]}]".replace("/", "|") for row in rows if isinstance(row, dict) and key in row]
        if len(set(names)) == len(rows):
            return dict(zip(names, rows, strict=True))
    return dict(enumerate(rows))


def flattened(value, path=""):
    """Each value by its path, as "cases/ice/spans/0/sag". A list also has its length, under "#"."""
    if path.rpartition("/")[2] in FREE or family(path) in TIES:
        return {path: "(any)"}
    if isinstance(value, list):
        value = {"#": len(value), **by_name(value)}
    if not isinstance(value, dict):
        return {path: "(any)" if isinstance(value, str) and len(value) > LONGEST_NAME else value}
    found = {}
    for key, part in value.items():
        found |= flattened(part, f"{path}/{key}" if path else str(key))
    return found


def released(name):
    return flattened(json.loads((RECORDS / "answers" / f"{name}.json").read_text(encoding="utf-8")))


def corrections(name):
    path = RECORDS / "corrections" / f"{name}.json"
    return json.loads(path.read_text(encoding="utf-8")) if path.exists() else []


def expected(name):
    values = released(name)
    for correction in corrections(name):
        values |= correction["values"]
    return values


def family(path):
    """The same for the values of one column."""
    return tuple(part for part in path.split("/") if not (part.isdecimal() or part.startswith("[")))


def is_number(value):
    return isinstance(value, int | float) and not isinstance(value, bool)


def tolerance_of(name):
    """The records are of OpenSeesPy 3.7, NumPy 2 and SciPy 1.17. With others, the release itself differs from them."""
    if name == "case-suspension_tower" and not version("openseespy").startswith("3.7"):
        return 0.015  # a refined pushover peaks 0.2 % higher, which is 1 % of its gap to the fast one
    if name in ("template-formula", "case-portal_frame") and version("numpy").startswith("1."):
        return 0.04  # the oldest libraries draw other samples from the same seed
    return TOLERANCE


def differences(wanted, answer, tolerance=TOLERANCE):
    """(wanted, given) by path. The answer may have more keys."""
    given = flattened(answer)
    greatest = {}
    for path, value in wanted.items():
        if is_number(value):
            greatest[family(path)] = max(abs(value), greatest.get(family(path), 0.0))
    found = {}
    for path, value in wanted.items():
        other = given.get(path, ABSENT)
        if is_number(value) and is_number(other):
            same = math.isclose(value, other, rel_tol=tolerance, abs_tol=ROUNDING * greatest[family(path)] + 1e-12)
        else:
            same = other == value or (value == "(any)" and other != ABSENT)
        if not same:
            found[path] = value, other
    return found


def correct(name, answer, why, keys):
    moved = differences(expected(name), answer)
    values = {path: given for path, (_, given) in moved.items() if path.startswith(tuple(keys) or "")}
    if not values:
        sys.exit(f"Nothing has moved in {name}.")
    path = RECORDS / "corrections" / f"{name}.json"
    path.parent.mkdir(exist_ok=True)
    path.write_text(json.dumps([*corrections(name), {"why": why, "values": values}], indent=0) + "\n", encoding="utf-8")
    for key in values:
        print(key, *moved[key], sep="\t")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        correct(sys.argv[1], run(sys.argv[1], scratch), sys.argv[2], sys.argv[3:])
