"""Conformity of production."""
