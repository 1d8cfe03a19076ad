"""Measured numbers as inputs, and their exact values."""

from decimal import Decimal
from fractions import Fraction
from typing import Any

from core.rules.inputs import field


def exact(value: Decimal | None) -> Fraction | None:
    return None if value is None else Fraction(value)


def shown(value: Fraction | Decimal | float, unit: str = "") -> str:
    return f"{float(value):.6g} {unit}".rstrip()


def kelvin(title: str, default: Any = ...) -> Any:
    """The bounds turn away degrees Celsius and Fahrenheit."""
    return field(title, default, unit="K", ge=220, le=500)


def barometric(title: str = "Barometric pressure", default: Any = ...) -> Any:
    """The bounds turn away bar, hPa and Pa."""
    return field(title, default, unit="kPa", ge=50, le=120)


def distance() -> Any:
    return field("Distance driven", unit="km", ge=Decimal("0.1"), le=1000)


def diluted_volume() -> Any:
    return field("Diluted exhaust at standard conditions", unit="l", ge=1000, le=10**8)
