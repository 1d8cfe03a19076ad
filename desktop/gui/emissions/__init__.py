"""Emission tests: the list, and each result against its limit."""
