"""What each command does. Each returns its exit status."""

from collections.abc import Iterable
from dataclasses import replace
from importlib import import_module
from pathlib import Path
from typing import Any

from cases import CASES
from coupling import Results, read_results
from coupling.store import FORMAT_VERSION
from linerisk import output, terminal
from linerisk.answers import json_answer
from linerisk.display import Units
from linerisk.errors import InputError, suggestion
from linerisk.tabulate import Sheet, sheet


def _in_units(results: Results, units: str | None) -> Results:
    return replace(results, units=units or results.units)


def _folder(study: Path, out: Path | None) -> Path:
    folder = out or study.with_name(f"{study.stem}-results")
    output.prepare(folder)
    return folder


def _deliver(results: Results, folder: Path, as_json: bool) -> int:
    aside = output.save(results, folder)
    terminal.show_notes(results)
    if aside:
        terminal.say(f"Earlier results were moved to {aside}", stderr=True)
    if as_json:
        terminal.show_json(json_answer(results) | {"folder": str(folder)})
    else:
        terminal.show_answer(results)
        terminal.say(f"Report: {folder / output.REPORT}")
    return 1 if results.errors else 0


def run(study: Path, out: Path | None, workers: int | None, units: str | None, as_json: bool) -> int:
    from linerisk.study_file import load_study

    loaded, folder = load_study(study), _folder(study, out)
    with terminal.watching() as progress:
        try:
            results = loaded.run(workers, progress)
        except Exception:
            # An implausible input is often the cause.
            terminal.show_notes(loaded.preview())
            raise
    return _deliver(_in_units(results, units), folder, as_json)


def case(name: str, out: Path | None, workers: int | None, units: str | None, as_json: bool) -> int:
    if name not in CASES:
        raise InputError(f"there is no case {name!r}. {suggestion(name, CASES)}")
    folder = _folder(Path(name), out)
    with terminal.watching() as progress:
        results = import_module(f"cases.{name}").run(workers, progress)
    return _deliver(_in_units(results, units), folder, as_json)


def check(study: Path, out: Path | None, units: str | None, as_json: bool) -> int:
    from linerisk.report import write_report
    from linerisk.study_file import load_study

    preview = _in_units(load_study(study).preview(), units)
    drawing = _folder(study, out) / "model.html"
    write_report(preview, drawing)
    terminal.show_notes(preview)
    if as_json:
        terminal.show_json(json_answer(preview) | {"valid": True, "drawing": str(drawing)})
    else:
        terminal.show_answer(preview)
        terminal.say(f"Drawing: {drawing}")
    return 0


def _overview(results: Results) -> None:
    units = Units(results.units)
    terminal.show_answer(results)
    libraries = ", ".join(f"{name} {version}" for name, version in results.versions.items())
    terminal.say(f"\nA {results.kind} study, run {results.created} with seed {results.seed}, by {libraries}.\n")
    figures = [[name, units.show(figure.value, figure.quantity)] for name, figure in results.summary.items()]
    terminal.show_sheet(Sheet("Summary", ["figure", "value"], figures, [False, False]))
    tables = [[name, str(len(table)), table.title] for name, table in results.tables.items()]
    terminal.show_sheet(
        Sheet("Tables (see one with --table NAME)", ["name", "rows", "holds"], tables, [False, True, False])
    )


def inspect(path: Path, table: str | None, units: str | None, as_json: bool) -> int:
    results = _in_units(read_results(path / output.RESULTS if path.is_dir() else path), units)
    if table is not None and table not in results.tables:
        raise InputError(f"{path} has no table {table!r}. {suggestion(table, results.tables)}")
    if table and as_json:
        terminal.show_json(dict(results.tables[table].columns))
    elif table:
        terminal.show_sheet(sheet(results.tables[table], Units(results.units)))
    elif as_json:
        origin = {"format_version": FORMAT_VERSION, "created": results.created, "seed": results.seed}
        tables = {name: len(each) for name, each in results.tables.items()}
        terminal.show_json(json_answer(results) | origin | {"versions": dict(results.versions), "tables": tables})
    else:
        terminal.show_notes(results)
        _overview(results)
    return 0


def regress(
    path: Path,
    response: str,
    terms: list[str],
    degree: str,
    intercept: bool,
    where: list[str],
    form: dict[str, Any],
    as_json: bool,
) -> int:
    from linerisk.fitted_table import fit_json, fit_table, show_fit
    from linerisk.table_file import read_table

    if degree.lower() != "auto" and not (degree.isdecimal() and len(degree) < 10 and int(degree)):
        raise InputError(f"--degree takes a whole number of at least 1, or auto, not {degree!r}")
    conditions = [condition.partition("=") for condition in where]
    for name, equals, _ in conditions:
        if not equals:
            raise InputError(f"--where takes a column and a value, such as mode=45, not {name!r}")
    table = read_table(path, [response, *terms, *(name for name, _, _ in conditions)], **form)
    try:
        for name, _, value in conditions:
            table = table.where(name, value)
        fitted = fit_table(table, response, terms, int(degree) if degree.isdecimal() else "auto", intercept)
    except InputError:
        # What the reader skipped or assumed is often the cause.
        _warn(table.warnings)
        raise
    if as_json:
        terminal.show_json(fit_json(fitted))
    else:
        show_fit(fitted)
    _warn(fitted.warnings)
    return 0


def _warn(warnings: Iterable[str]) -> None:
    for text in warnings:
        terminal.say(f"Warning: {text}", "yellow", stderr=True)
