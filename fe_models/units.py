"""US customary units in SI, for scripts: `18 * KIP` is a force in newtons."""

__all__ = ["FOOT", "GRAVITY", "INCH", "KIP", "KSI", "POUND", "POUND_FORCE", "celsius", "fahrenheit"]

GRAVITY = 9.80665
INCH = 0.0254
FOOT = 12 * INCH
POUND = 0.45359237
POUND_FORCE = POUND * GRAVITY
KIP = 1000 * POUND_FORCE
KSI = KIP / INCH**2


def celsius(degrees: float) -> float:
    """The temperature in kelvin."""
    return degrees + 273.15


def fahrenheit(degrees: float) -> float:
    """The temperature in kelvin."""
    return celsius((degrees - 32) / 1.8)
