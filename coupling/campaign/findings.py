"""From a campaign's table of jobs to its summary, its other tables and its cautions."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from coupling.campaign.probabilities import (
    LimitStates,
    Verdict,
    for_quantities,
    judge,
    margins_table,
    probabilities_table,
    statistics_table,
)
from coupling.jobs.table import JOB_COLUMNS
from coupling.results import Figure, Results, Table

WARNINGS = "warnings"  # the output in which a job passes its own on, one to a line
_MOST_WARNINGS = 5


def jobs_unanswered(jobs: Table) -> Iterator[str]:
    for status, count in Counter(jobs["status"].tolist()).items():
        if status != "done":
            first = int(np.argmax(jobs["status"] == status))
            yield (
                f"{count:,} of {len(jobs):,} jobs gave no answer, with the status {status!r}. "
                f"The first is job {int(jobs['job'][first])}: {jobs['message'][first]}"
            )


def job_cautions(jobs: Table, outputs: Sequence[str], done: NDArray) -> Iterator[str]:
    if WARNINGS in outputs and jobs.quantities[WARNINGS] == "text":
        counts = Counter(line for text in jobs[WARNINGS].tolist() for line in set(text.splitlines()))
        for line, count in sorted(counts.items(), key=lambda each: (-each[1], each[0]))[:_MOST_WARNINGS]:
            yield f"In {count:,} of {len(jobs):,} jobs: {line}"
        if len(counts) > _MOST_WARNINGS:
            yield (
                f"{np.count_nonzero(jobs[WARNINGS] != ''):,} jobs gave warnings, of which "
                f"{len(counts) - _MOST_WARNINGS:,} more are in the column {WARNINGS!r} of the jobs table."
            )
    numbers = [name for name in outputs if jobs.quantities[name] != "text"]
    gaps = {name: np.count_nonzero(done & ~np.isfinite(jobs[name].astype(float))) for name in numbers}
    if listed := ", ".join(f"{name} in {count:,}" for name, count in gaps.items() if count):
        yield f"Some finished jobs have no finite value for an output, and its statistics leave them out: {listed}."


def _worst(table: Table, name: str) -> dict[str, Figure]:
    """The swept point with the greatest upper bound."""
    own = table.where(limit_state=name)
    row = int(np.lexsort((-own["pf_lower"], -own["pf_upper"]))[0])
    summary = {key: Figure(float(own[key][row]), kind) for key, kind in own.quantities.items() if kind == "probability"}
    return summary | {key: Figure(int(own[key][row])) for key in ("point", "failed", "undecided")}


def _undefined(verdicts: Mapping[str, Verdict], limit_states: LimitStates, done: NDArray) -> Iterator[str]:
    for name in limit_states:
        if count := np.count_nonzero(verdicts[name].undecided & done):
            yield f"The limit state {name!r} is undefined {count:,} times where the job finished. Those are undecided."


def findings(preview: Results, jobs: Table, limit_states: LimitStates, others: Mapping[str, NDArray]) -> Results:
    """`jobs` runs through the swept points for one sample after another. `others` are draws that no job got."""
    points, samples = (int(preview.summary[name].value) for name in ("points", "samples"))
    inputs = preview.tables["varied"].where(used_by="job")["input"].tolist()
    outputs = [name for name in jobs.columns if name not in JOB_COLUMNS and name not in inputs]
    done = np.asarray(jobs["status"] == "done", dtype=bool)
    summary = {**preview.summary, "done": Figure(int(done.sum())), "unanswered": Figure(int((~done).sum()))}
    tables = {"jobs": jobs, "statistics": statistics_table(jobs, outputs, points)}
    warnings, errors = list(job_cautions(jobs, outputs, done)), list(jobs_unanswered(jobs))
    if limit_states:
        values = {name: jobs[name].reshape(-1, points) for name in (*inputs, *outputs) if name in jobs.columns}
        if both := sorted(values.keys() & others.keys()):
            warnings.append(f"{', '.join(both)}: the limit states use the variable, not the output of the same name.")
        values |= {name: draws[:, None] for name, draws in others.items()}
        answered = np.broadcast_to(done.reshape(-1, points), (max(samples, 1), points))
        varied = preview.tables["varied"].where(used_by="limit states")
        quantities = {name: jobs.quantities[name] for name in values if name in jobs.columns}
        quantities |= dict(zip(varied["input"], varied["quantity"], strict=True))
        verdicts, faults = judge(for_quantities(limit_states, quantities), values, answered)
        errors += faults
        warnings += [] if faults else _undefined(verdicts, limit_states, answered)
        name, verdict = list(verdicts.items())[-1]
        summary["limit_state"] = Figure(name, "text")
        if samples:
            tables["probabilities"] = probabilities_table(verdicts)
            summary |= _worst(tables["probabilities"], name)
        else:
            tables["margins"] = margins_table(verdicts)
            summary |= {"failed": Figure(int(verdict.failed.sum())), "undecided": Figure(int(verdict.undecided.sum()))}
    tables |= preview.tables
    return replace(preview, summary=summary, tables=tables, warnings=(*preview.warnings, *warnings), errors=(*errors,))
