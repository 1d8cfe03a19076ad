"""Checking evidence, and carrying it between workspaces."""
