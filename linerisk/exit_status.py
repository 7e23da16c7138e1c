"""Carrying out a command: whatever goes wrong becomes a message and an exit status."""

import errno
import json
import os
import sys
from importlib import import_module
from typing import Any, NoReturn

import typer

from linerisk.errors import InputError

# The user's choice of path, unlike a full disk.
_WRONG_PLACE = (errno.EACCES, errno.EPERM, errno.EROFS, errno.EISDIR, errno.ENOTDIR, errno.ENAMETOOLONG)


def fail(message: str, status: int, as_json: bool = False) -> NoReturn:
    print(f"Error: {message}", file=sys.stderr)
    if as_json:
        print(json.dumps({"error": message}))
    raise typer.Exit(status)


def carry_out(command: str, as_json: bool, **arguments: Any) -> NoReturn:
    from coupling import AnalysisError, StoreError
    from fe_models import ModelError
    from fe_models.opensees.runtime import PlatformError
    from linerisk import display

    module, _, function = command.rpartition(".")
    if arguments.get("units"):
        arguments["units"] = arguments["units"].value
    try:
        status = getattr(import_module(f"linerisk.{module}"), function)(as_json=as_json, **arguments)
    except (InputError, ModelError, PlatformError, StoreError) as error:
        fail(str(error), 2, as_json)
    except AnalysisError as error:
        cause = display.Units(arguments.get("units") or "si").sentence(str(error))
        fail(f"the analysis could not be completed: {cause}", 1, as_json)
    except KeyboardInterrupt:
        resumes = " Finished jobs are kept, and the same command resumes." if "workers" in arguments else ""
        fail(f"interrupted.{resumes}", 130, as_json)
    except BrokenPipeError:
        raise
    except OSError as error:
        if error.errno in _WRONG_PLACE and error.filename:
            is_file = error.errno == errno.EACCES and os.path.isfile(error.filename)  # noqa: PTH113  (it never raises)
            hint = ". If another program has it open, close it there" if is_file else ""
            fail(f"{error.filename} cannot be used: {error.strerror}{hint}", 2, as_json)
        fail(f"the results could not be written: {error}", 1, as_json)
    except MemoryError:
        fail("there is not enough memory. Use fewer workers or samples, or a smaller model", 1, as_json)
    except Exception as error:
        fail(import_module("linerisk.faults").unexpected(error), 1, as_json)
    raise typer.Exit(status)
