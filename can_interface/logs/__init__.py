"""Recorded files to recordings."""
