"""Files that ship with the application."""

from pathlib import Path

ROOT = Path(__file__).parent
