"""The window: no law and no SQL."""
