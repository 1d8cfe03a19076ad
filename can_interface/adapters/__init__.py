"""The hardware between laptop and vehicle."""
