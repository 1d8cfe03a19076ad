"""The three classes by which limits and approval characters differ."""

from decimal import Decimal
from typing import Literal

from core.rules.law import Law

Category = Literal["M1", "M2", "N1", "N2"]
CLASSES = ("M, N1 class I", "N1 class II", "N1 class III, N2")


def class_index(category: Category, reference_mass_kg: Decimal, law: Law) -> int:
    """The vehicle's position in CLASSES."""
    if category == "N1":
        return sum(reference_mass_kg > most for most in law.value("vehicle.n1_class_mass").values())
    return 2 if category == "N2" else 0
