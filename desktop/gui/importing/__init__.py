"""Importing a table, with a preview."""
