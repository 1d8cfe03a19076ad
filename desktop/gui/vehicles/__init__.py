"""Vehicles and their readings."""
