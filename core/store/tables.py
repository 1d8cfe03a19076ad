"""Imports every table, for whatever needs them all."""

from core.store import decisions, families, vehicles
from core.store.base import Base

__all__ = ["Base", "decisions", "families", "vehicles"]
