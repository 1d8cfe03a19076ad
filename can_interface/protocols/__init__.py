"""What to ask, and what the bytes of an answer mean."""
