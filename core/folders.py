"""Where Homologa keeps its own files."""

import os
from pathlib import Path

import platformdirs


def data() -> Path:
    """HOMOLOGA_HOME moves it, for a portable installation."""
    home = os.environ.get("HOMOLOGA_HOME")
    return Path(home) if home else platformdirs.user_data_path("Homologa", appauthor=False)


def default_workspace() -> Path:
    return data() / "workspace.sqlite"
