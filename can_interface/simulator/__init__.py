"""Invented vehicles for the demo and the tests."""
