"""Other ways to write the same study. Each takes a study as its TOML's tables, and gives its twin."""

import json
import re

# Exact by definition (NIST SP 811), and not taken from linerisk.
FOOT = 0.3048
POUND_FORCE = 4.4482216152605
US = {
    "m": ("ft", 1 / FOOT, 0),
    "mm": ("in", 1 / 25.4, 0),
    "km": ("mi", 1000 / (5280 * FOOT), 0),
    "N": ("lb", 1 / POUND_FORCE, 0),
    "kN": ("kips", 1 / POUND_FORCE, 0),
    "MPa": ("ksi", 25.4**2 / POUND_FORCE / 1000, 0),
    "m/s": ("mph", 3600 / (5280 * FOOT), 0),
    "degC": ("degF", 1.8, 32),
}
RATED_STRENGTH = 140.0  # kN, of the wire that all these studies state
SHARES = ("horizontal_tension", "conductor_tension", "shield_wire_tension", "pretension")
OTHER_SIDE = {"left": "right", "right": "left", "L": "R", "R": "L"}


def toml(value, top=True):
    if isinstance(value, dict):
        pairs = [f"{json.dumps(key)} = {toml(part, top=False)}" for key, part in value.items()]
        return "\n".join(pairs) if top else f"{{ {', '.join(pairs)} }}"
    if isinstance(value, list):
        return f"[{', '.join(toml(part, top=False) for part in value)}]"
    return json.dumps(value)


def rewritten(value, change, key=""):
    """With `change(key, text)` in place of every text."""
    if isinstance(value, dict):
        return {name: rewritten(part, change, key if name == "mean" else name) for name, part in value.items()}
    if isinstance(value, list):
        return [rewritten(part, change, key) for part in value]
    return change(key, value) if isinstance(value, str) else value


def in_us_units(study):
    def change(key, text):
        found = re.fullmatch(r"(-?[\d.]+) (\S+)", text)
        if not found or found[2] not in US:
            return text
        unit, scale, offset = US[found[2]]
        return f"{float(found[1]) * scale + offset:.13g} {unit}"

    return rewritten(study, change) | {"units": "us"}


def with_tensions_as_forces(study):
    def change(key, text):
        is_share = key in SHARES and text.endswith("%")
        return f"{float(text[:-1]) / 100 * RATED_STRENGTH:.13g} kN" if is_share else text

    return rewritten(study, change)


def negated(text):
    return text[1:] if text.startswith("-") else f"-{text}"


def mirrored(study):
    """Left and right change places: arms, turns, side loads and winds."""

    def change(key, text):
        if key in ("direction", "directions"):
            return f"{360 - float(text.split()[0]):g} deg"
        if key in ("transverse", "line_angle", "line_angles") and text[-1] not in OTHER_SIDE:
            return negated(text)
        if key in ("side", "line_angle", "wire"):
            return re.sub(r"\b(left|right|L|R)\b", lambda found: OTHER_SIDE[found[0]], text)
        return text

    return rewritten(study, change)


def spans_reversed(weather, count):
    weather = dict(weather)
    if isinstance(weather.get("ice"), list):
        weather["ice"] = weather["ice"][::-1]
    if "broken_wires" in weather:
        weather["broken_wires"] = [each | {"span": count + 1 - each["span"]} for each in weather["broken_wires"]]
    return weather


def from_the_other_end(study):
    """The same line in the same place, walked backward. So what was on the left is on the right."""
    study = mirrored(study)
    if study["kind"] == "section":
        study |= {key: study[key][::-1] for key in ("spans", "elevations", "line_angles")}
        count = len(study["spans"])
    else:
        supports = study["line"]["supports"][::-1]
        spans = [{"span": each["span"]} for each in supports[1:]] + [{}]
        bare = [{key: value for key, value in each.items() if key != "span"} for each in supports]
        study["line"] = {"supports": [each | span for each, span in zip(bare, spans, strict=True)]}
        count = len(supports) - 1
    if isinstance(study.get("weather"), list):
        study["weather"] = [spans_reversed(each, count) for each in study["weather"]]
    return study
