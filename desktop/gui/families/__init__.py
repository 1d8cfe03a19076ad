"""Families, their types, sampling plans and lots."""
