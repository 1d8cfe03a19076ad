"""What is due, and what waits for someone."""
