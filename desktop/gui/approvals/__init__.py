"""The approval register."""
