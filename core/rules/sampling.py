"""What the production and in-service plans share."""

from decimal import Decimal
from typing import Annotated, Any

from pydantic import Field

from core.rules.law import Law

LEAST, MOST = Decimal("1e-9"), 10**18


def _bounded(least: Decimal | int, most: int) -> Any:
    # The places keep a value such as 1e-999999 from becoming an endless fraction.
    return Field(ge=least, le=most, decimal_places=40)


Result = Annotated[Decimal, _bounded(0, MOST)]
Limit = Annotated[Decimal, _bounded(LEAST, MOST)]
Factor = Annotated[Decimal, _bounded(Decimal("0.001"), 1000)]


def by_size(law: Law, key: str) -> dict[int, dict[str, Any]]:
    """The rows of a plan, by the number of vehicles."""
    return {int(row["n"]): row for row in law.value(key)}
