"""The regulation as pure functions, one file per subject."""
