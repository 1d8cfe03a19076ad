"""Frames and adapter lines to whole messages."""
