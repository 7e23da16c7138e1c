"""Writing and reading results.h5."""

import os
import platform
from datetime import UTC, datetime
from importlib.metadata import version
from pathlib import Path
from typing import Any

import h5py
import numpy as np

from coupling.results import Figure, Results, Table, si_unit

FORMAT = "linerisk results"
FORMAT_VERSION = 1
_LIBRARIES = ("linerisk", "openseespy", "numpy", "scipy", "h5py")
_NOTES = ("warnings", "errors", "assumptions")


class StoreError(ValueError):
    """A file cannot be read as results."""


def _put(group: h5py.Group, name: str, values: Any, quantity: str = "text") -> None:
    if quantity == "text":
        # HDF5 strings end at a NUL, and cannot hold half a surrogate pair.
        clean = np.frompyfunc(lambda text: text.replace("\0", " ").encode(errors="replace").decode(), 1, 1)
        dataset = group.create_dataset(name, data=clean(np.array(values, dtype=object)), dtype=h5py.string_dtype())
    else:
        dataset = group.create_dataset(name, data=values)
    dataset.attrs["quantity"] = quantity
    dataset.attrs["unit"] = f"by row, in {name}_unit" if quantity.startswith("@") else si_unit(quantity)


def _get(dataset: h5py.Dataset) -> Any:
    return dataset.asstr()[()] if dataset.attrs["quantity"] == "text" else dataset[()]


def _put_table(group: h5py.Group, table: Table) -> None:
    group.attrs["title"] = table.title
    group.attrs["columns"] = list(table.columns)
    for name, quantity in table.quantities.items():
        _put(group, name, table[name], quantity)
        if quantity.startswith("@"):
            _put(group, f"{name}_unit", [si_unit(each) for each in table.row_quantities(name)])


def _get_table(group: h5py.Group) -> Table:
    names = group.attrs["columns"].tolist()
    quantities = {name: group[name].attrs["quantity"] for name in names}
    return Table(group.attrs["title"], quantities, {name: _get(group[name]) for name in names})


def write_results(results: Results, path: str | Path) -> None:
    """Write the file whole or not at all, so that an interruption never damages earlier results."""
    path = Path(path)
    partial = path.with_name(f".{path.name}.{os.getpid()}.partial")
    versions = results.versions or {"python": platform.python_version()} | {n: version(n) for n in _LIBRARIES}
    try:
        with h5py.File(partial, "w", track_order=True) as file:
            created = results.created or datetime.now(UTC).isoformat(timespec="seconds")
            file.attrs.update(format=FORMAT, format_version=FORMAT_VERSION, created=created)
            file.attrs.update(kind=results.kind, seed=results.seed, units=results.units)
            file.create_group("versions", track_order=True).attrs.update(versions)
            for name in ("title", "study", *_NOTES):
                _put(file, name, getattr(results, name))
            summary, tables = (file.create_group(name, track_order=True) for name in ("summary", "tables"))
            for name, figure in results.summary.items():
                _put(summary, name, figure.value, figure.quantity)
            for name, table in results.tables.items():
                _put_table(tables.create_group(name, track_order=True), table)
        with partial.open("rb+") as written:
            os.fsync(written.fileno())
        partial.replace(path)
    finally:
        partial.unlink(missing_ok=True)


def _figure(dataset: h5py.Dataset) -> Figure:
    value = _get(dataset)
    return Figure(value.item() if isinstance(value, np.generic) else value, dataset.attrs["quantity"])


def _read(file: h5py.File) -> Results:
    if str(file.attrs.get("format")) != FORMAT:
        raise StoreError(f"{file.filename} is an HDF5 file, but linerisk did not write it")
    if file.attrs["format_version"] > FORMAT_VERSION:
        raise StoreError(
            f"{file.filename} has format version {file.attrs['format_version']}, and this linerisk reads "
            f"up to {FORMAT_VERSION}: upgrade linerisk"
        )
    warnings, errors, assumptions = (tuple(_get(file[name])) for name in _NOTES)
    return Results(
        kind=file.attrs["kind"],
        title=_get(file["title"]),
        summary={name: _figure(dataset) for name, dataset in file["summary"].items()},
        tables={name: _get_table(group) for name, group in file["tables"].items()},
        warnings=warnings,
        errors=errors,
        assumptions=assumptions,
        seed=int(file.attrs["seed"]),
        study=_get(file["study"]),
        units=file.attrs["units"],
        versions=dict(file["versions"].attrs),
        created=file.attrs["created"],
    )


def read_results(path: str | Path) -> Results:
    if not Path(path).is_file():
        raise StoreError(f"{path} does not exist" if not Path(path).exists() else f"{path} is not a file")
    try:
        with h5py.File(path, "r") as file:
            return _read(file)
    except (OSError, KeyError, RuntimeError) as error:
        raise StoreError(f"{path} is not a results file, or is damaged or cut short ({error})") from error
