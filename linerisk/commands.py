"""What each command does. Each returns its exit status."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from functools import partial
from importlib import import_module
from pathlib import Path
from typing import Any

from cases import CASES
from coupling import AnalysisError, Progress, Results, Runner
from coupling.jobs.table import tally
from fe_models import ModelError
from linerisk import output, terminal
from linerisk.answers import json_answer
from linerisk.display import Units
from linerisk.errors import InputError, suggestion
from linerisk.progress import watching
from linerisk.quantities import to_si
from linerisk.result_files import ResultFiles


def _in_units(results: Results, units: str | None) -> Results:
    return replace(results, units=units or results.units)


def _folder(study: Path, out: Path | None) -> Path:
    folder = out or study.with_name(f"{study.stem}-results")
    output.prepare(folder)
    return folder


def _deliver(results: Results, files: ResultFiles, as_json: bool, said: Sequence[str] = ()) -> int:
    results = output.announce(results, files, said)
    if as_json:
        terminal.show_json(json_answer(results) | {"folder": str(files.folder)})
    else:
        terminal.show_answer(results)
        if "jobs" in results.tables and (jobs := tally(results.tables["jobs"]))["reused"]:
            terminal.say(f"Jobs: {jobs['reused']:,} reused from the folder, and {jobs['computed']:,} computed.")
        terminal.say(f"Report: {files.where(output.REPORT)}")
    return 1 if results.errors else 0


def _runner(
    folder: Path,
    workers: int | None,
    scheduler: str | None,
    time_limit: str | None = None,
    job: Sequence[int] = (),
    retry: bool = False,
) -> Runner:
    if workers and scheduler:
        raise InputError("--workers counts processes on this machine, so it cannot go with --scheduler")
    if job and retry:
        raise InputError("give --job to rerun some jobs, or --retry to rerun all that gave no answer, not both")
    try:
        seconds = None if time_limit is None else to_si(time_limit, "time")
    except ValueError as error:
        raise InputError(f"--time-limit: {error}") from None
    rerun: Any = "errors" if retry else frozenset(job)
    return Runner(workers, folder=folder, scheduler=scheduler, time_limit=seconds, rerun=rerun)


def _conduct(
    analyse: Callable[[Runner, Progress], Results], runner: Runner, folder: Path, units: str | None
) -> tuple[Results, ResultFiles]:
    """Analyse and save, with the folder locked throughout."""
    with runner:
        with watching(runner) as progress:
            results = _in_units(runner.signed(analyse(runner, progress)), units)
        return results, output.save(results, folder)


def run(study: Path, out: Path | None, units: str | None, as_json: bool, **running: Any) -> int:
    from linerisk.study_file import load_study

    loaded, folder = load_study(study), _folder(study, out)
    runner = _runner(folder, **running)
    runner.describe(title=loaded.title, study=loaded.text, units=units or loaded.units)

    # Said now, since a slip should not have to wait for the end of a long run.
    _warn(map(Units(units or loaded.units).sentence, loaded.warnings))

    def analyse(runner: Runner, progress: Progress) -> Results:
        try:
            return loaded.run(runner, progress)
        except (AnalysisError, ModelError):
            # An implausible input is often the cause.
            terminal.show_notes(loaded.preview(), loaded.warnings)
            raise

    results, files = _conduct(analyse, runner, folder, units)
    if beyond := [number for number in running["job"] if number > runner.count]:
        _warn([f"there is no job {beyond[0]} to rerun: the study has {runner.count:,}."])
    return _deliver(results, files, as_json, loaded.warnings)


def case(name: str, out: Path | None, units: str | None, as_json: bool, **running: Any) -> int:
    if name not in CASES:
        raise InputError(f"there is no case {name!r}. {suggestion(name, CASES)}")
    folder = _folder(Path(name), out)
    runner = _runner(folder, **running)
    runner.describe(title=name, units=units or "si")
    results, files = _conduct(import_module(f"cases.{name}").run, runner, folder, units)
    return _deliver(results, files, as_json)


def check(study: Path, out: Path | None, units: str | None, as_json: bool) -> int:
    from linerisk.report import write_report
    from linerisk.study_file import load_study

    preview = _in_units(load_study(study).preview(), units)
    drawing = ResultFiles(_folder(study, out)).put("model.html", partial(write_report, preview))
    terminal.show_notes(preview)
    if as_json:
        terminal.show_json(json_answer(preview) | {"valid": True, "drawing": str(drawing)})
    else:
        terminal.show_answer(preview)
        terminal.say(f"Drawing: {drawing}")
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
    table = read_table(path, [response, *terms, *(each.partition("=")[0] for each in where if "=" in each)], **form)
    try:
        for condition in where:
            table = table.meeting(condition)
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
