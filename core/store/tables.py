"""Imports every table, for whatever needs them all."""

from core.store import decisions, emissions, families, production, rulebooks, vehicles
from core.store.base import Base

__all__ = ["Base", "decisions", "emissions", "families", "production", "rulebooks", "vehicles"]
