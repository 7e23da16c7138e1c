"""Bad input, which ends a command with exit status 2."""

import difflib
from collections.abc import Iterable


class InputError(ValueError):
    """A file or an argument cannot be used. The message says where, why, and what would be right."""


def suggestion(word: str, choices: Iterable[str]) -> str:
    """A sentence that offers the nearest choice, or else all of them."""
    known = {choice.lower(): choice for choice in choices}
    close = difflib.get_close_matches(word.lower(), known, n=1)
    return f"Did you mean {known[close[0]]!r}?" if close else f"The choices are {', '.join(known.values())}."
