"""Sampled values that remember their nominal ones, so that what a designer or a crew chose need not follow a sample."""

from typing import Any


class Draw:
    """One sample of a key, as a study file would have it. `nominal` is the distribution's mean, written alike."""

    nominal: str | float


class _Quantity(str, Draw):
    pass


class _Number(float, Draw):
    pass


def drawn(value: str | float, nominal: str | float) -> Any:
    """The value, which reads as any other text or number does."""
    draw = _Quantity(value) if isinstance(value, str) else _Number(value)
    draw.nominal = nominal
    return draw


def holds_draw(written: Any) -> bool:
    """Whether anything in this value, list or table is sampled."""
    if isinstance(written, dict):
        return any(map(holds_draw, written.values()))
    if isinstance(written, list):
        return any(map(holds_draw, written))
    return isinstance(written, Draw)


def at_nominal(written: Any) -> Any:
    """A copy with the nominal value in place of each sample. Swept values stay, since a sweep is a choice."""
    if isinstance(written, dict):
        return {key: at_nominal(each) for key, each in written.items()}
    if isinstance(written, list):
        return [at_nominal(each) for each in written]
    return written.nominal if isinstance(written, Draw) else written
