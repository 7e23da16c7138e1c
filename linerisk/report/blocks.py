"""What a report is made of."""

from dataclasses import dataclass

from linerisk.tabulate import Sheet


@dataclass(frozen=True)
class Picture:
    source: str
    caption: str


@dataclass(frozen=True)
class Scene:
    """A plotly figure, as its JSON."""

    figure: dict
    caption: str


@dataclass(frozen=True)
class Folded:
    """Detail that opens on a click."""

    title: str
    blocks: list["Block"]


@dataclass(frozen=True)
class Listing:
    text: str


Block = str | tuple[str, ...] | Sheet | Picture | Scene | Folded | Listing
"""Text is a paragraph, and a tuple of texts is a list."""


@dataclass(frozen=True)
class Section:
    title: str
    blocks: list[Block]
