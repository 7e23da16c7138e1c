"""What was falling, and how hard, from METAR codes, NOAA's code groups, or English or French words."""

import re
import unicodedata
from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

# A report's weather is a sum of these flags.
DESCRIBED = 1 << 0  # the cell is not empty
FREEZING = 1 << 1
LIQUID = 1 << 2  # rain or drizzle that is not called freezing
OTHER = 1 << 3  # snow, pellets or hail
UNIDENTIFIED = 1 << 4
DRIZZLE = 1 << 5
LIGHT_RAIN = 1 << 6
MODERATE_RAIN = 1 << 7
HEAVY_RAIN = 1 << 8
UNRATED_RAIN = 1 << 9  # its intensity is not given
IN_FROST = 1 << 10  # rain or drizzle that only the temperature shows to be freezing
RATED_RAIN = LIGHT_RAIN | MODERATE_RAIN | HEAVY_RAIN
RAIN = RATED_RAIN | UNRATED_RAIN
FALLING = FREEZING | IN_FROST | LIQUID | OTHER | UNIDENTIFIED

MISSING = {"", "m", "mm", "na", "n/a", "#n/a", "nd", "nan", "null", "none", "-", "--", "*"}

_SOLIDS = {"sn", "sg", "pl", "pe", "gs", "gr"}
_DESCRIPTORS = {"fz", "sh", "ts", "bl", "dr", "mi", "bc", "pr", "vc", "re"}
_CODES = "|".join(sorted({*_SOLIDS, *_DESCRIPTORS, "ra", "dz", "up", "ic", "fg", "br", "hz"}))
# NOAA adds a number to a code, and an s if it is suspect.
_TOKEN = re.compile(rf"([-+]?)\b((?:{_CODES})+)s?\b(?::(\d+))?|(?<![\w:])(\d\d)s?\b")
_SIGNS = {"-": LIGHT_RAIN, "": MODERATE_RAIN, "+": HEAVY_RAIN}


def _by_number(table: dict[int, Sequence[int]]) -> dict[int, int]:
    return {number: flags for flags, numbers in table.items() for number in numbers}


# WMO code table 4680, of automatic stations: NOAA's group AW.
_AUTOMATIC = _by_number(
    {
        FREEZING | DRIZZLE: (54, 55, 56),
        FREEZING | LIGHT_RAIN: (64,),
        FREEZING | MODERATE_RAIN: (65,),
        FREEZING | HEAVY_RAIN: (66,),
        FREEZING | UNRATED_RAIN: (25, 47, 48),
        LIQUID | DRIZZLE: (50, 51, 52, 53),
        LIQUID | UNRATED_RAIN: (43, 44, 57, 58, 60, 61, 62, 63, 81, 82, 83, 84),
        LIQUID | UNRATED_RAIN | OTHER: (67, 68),
        OTHER: (45, 46, *range(70, 78), 85, 86, 87, 89),
        UNIDENTIFIED: (40, 41, 42, 80),
    }
)
# WMO code table 4677, of observers: NOAA's group MW.
_MANUAL = _by_number(
    {
        FREEZING | DRIZZLE: (56, 57),
        FREEZING | LIGHT_RAIN: (66,),
        FREEZING | MODERATE_RAIN: (67,),
        FREEZING | UNRATED_RAIN: (24,),
        LIQUID | DRIZZLE: range(50, 56),
        LIQUID | UNRATED_RAIN: (*range(58, 66), 80, 81, 82, 91, 92),
        LIQUID | UNRATED_RAIN | OTHER: (68, 69, 83, 84),
        OTHER: (*range(70, 76), 77, 79, *range(85, 91)),
    }
)

_NOT_FALLING = re.compile(
    r"(?:blowing|drifting) snow|\b(?:no|recent|sans|pas de) (?:freezing )?(?:rain|drizzle|pluie|precip\w*)"
    r"|\b(?:rain|drizzle)[\w ]* (?:vicinity|nearby)|(?:not|non)[\s-]freezing|non vergla\w*"
    r"|freezing[\s_-]*fog|brouillard vergla\w*"
)
_FREEZING_WORDS = re.compile(
    r"\b(?:z[rl]|frzr|glaze|verglas)\b|freezing[\s_-]*(?:(?:light|moderate|heavy) )?(?:rain|drizzle|precip)"
    r"|(?:rain|drizzle)\W+freezing|(?:pluie|bruine)[^,]*vergla"
)
_RAIN_WORDS = re.compile(r"(?<![gdt])rain|pluie|\b(?:zr|frzr)\b|freezing[\s_-]*precip")  # not snow grains
_DRIZZLE_WORDS = re.compile(r"drizzle|bruine|\bzl\b")
_SOLID_WORDS = re.compile(r"snow|pellet|sleet|\bhail|neige|sil\b|grêle|granule")
_INTENSITY_WORDS = (
    (HEAVY_RAIN, re.compile(r"heavy|forte")),
    (MODERATE_RAIN, re.compile(r"moderate|modérée")),
    (LIGHT_RAIN, re.compile(r"light|faible|légère")),
)


def _from_words(text: str) -> int:
    text = _NOT_FALLING.sub("_", text)
    flags = 0
    if _FREEZING_WORDS.search(text):
        flags |= FREEZING
    if _DRIZZLE_WORDS.search(text):
        flags |= LIQUID | DRIZZLE
    if _SOLID_WORDS.search(text):
        flags |= OTHER
    if re.match(r"pr[eé]cip", text):
        flags |= UNIDENTIFIED
    for phrase in re.split(r"[,;/]| and | with | et ", text):
        if _RAIN_WORDS.search(phrase):
            flags |= LIQUID | next((flag for flag, words in _INTENSITY_WORDS if words.search(phrase)), UNRATED_RAIN)
    return flags


def _from_code(codes: list[str], rain: int) -> int:
    """One phenomenon with its descriptors. `rain` is the flag of its intensity."""
    if "fz" not in codes and {"vc", "re", "bl", "dr"} & set(codes):  # nearby, over, or lifted from the ground
        return 0
    flags = 0
    if "ra" in codes:
        # The sign belongs to the first kind that is named.
        leading = not _SOLIDS & set(codes[: codes.index("ra")])
        flags |= LIQUID | (rain if leading or rain == LIGHT_RAIN else UNRATED_RAIN)
    if "dz" in codes:
        flags |= LIQUID | DRIZZLE
    if "up" in codes:
        flags |= UNIDENTIFIED
    if _SOLIDS & set(codes):
        flags |= OTHER
    return flags


def _from_group(group: str, numbers: dict[int, int]) -> tuple[int, bool]:
    """The flags, and whether FZ stands for anything but fog. Only METAR's own group, with no `numbers`, has signs."""
    flags = 0
    freezing = False
    waiting: list[str] = []  # descriptors that are written apart, before their phenomenon
    intensity = ""
    for sign, letters, number, alone in _TOKEN.findall(group):
        # A thunderstorm in the vicinity says nothing of the rain that follows it.
        codes = re.findall("..", ("".join(waiting) + letters).replace("vcts", "ts"))
        intensity = sign or intensity
        numbered = numbers.get(int(number or alone or 0), 0)
        if set(codes) <= _DESCRIPTORS and not numbered:
            waiting = [] if codes == ["vc", "sh"] else codes
            continue
        named = _from_code(codes, UNRATED_RAIN if numbers and not intensity else _SIGNS[intensity])
        flags |= named or numbered
        if "fz" in codes:
            described = [code for code in codes[codes.index("fz") + 1 :] if code not in _DESCRIPTORS]
            freezing |= described[:1] != ["fg"]
        waiting = []
        intensity = ""
    return flags, freezing or "fz" in waiting


def _flags(text: str) -> int:
    text = unicodedata.normalize("NFKC", text).casefold().replace("\N{MINUS SIGN}", "-")
    if text in MISSING:
        return 0
    flags = DESCRIBED | _from_words(text)
    groups = [_from_group(*each) for each in zip(text.split("|", 2), ({}, _AUTOMATIC, _MANUAL), strict=False)]
    for found, _ in groups:
        flags |= found
    if flags & (LIQUID | UNIDENTIFIED) and any(freezing for _, freezing in groups):
        flags |= FREEZING
    # One report may name its rain again in another code table, as plain rain or with no intensity.
    if flags & FREEZING:
        flags &= ~LIQUID
    if flags & RATED_RAIN:
        flags &= ~UNRATED_RAIN
    return flags


def present_weather(texts: Sequence[str]) -> NDArray[np.int64]:
    flags = {text: _flags(text) for text in set(texts)}
    return np.array([flags[text] for text in texts], dtype=np.int64)
