"""What decides a vehicle's limits."""

from datetime import date
from decimal import Decimal
from typing import Literal

from core.rules.inputs import Input, field
from core.rules.vehicle_class import Category


class VehicleSpec(Input):
    series: Literal["03", "05", "06", "07"] = field("Series of amendments")
    category: Category = field("Category")
    reference_mass_kg: Decimal = field("Reference mass", unit="kg", gt=0, le=100_000)
    max_mass_kg: Decimal | None = field(
        "Maximum mass", None, unit="kg", hint="For category M in the 05 series.", gt=0, le=100_000
    )
    engine: Literal["PI", "CI"] = field("Engine")
    direct_injection: bool = field("Direct injection", False)
    pn_limit: Literal["final", "preliminary"] = field("PN limit", "final")
    limit_row: Literal["A", "B"] | None = field("Row of limits", None, hint="For the 05 series.")
    obd_thresholds: Literal["final", "preliminary", "interim"] | None = field(
        "OBD thresholds", None, hint="For the 07 series."
    )
    on: date | None = field("Date", None, hint="For direct-injection diesels of the 03 series.")
