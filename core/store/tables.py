"""Imports every table, for whatever needs them all."""

from core.store import (  # noqa: F401
    approvals,
    decisions,
    emissions,
    families,
    history,
    production,
    remedies,
    rulebooks,
    vehicles,
)
from core.store.base import Base

__all__ = ["Base"]
