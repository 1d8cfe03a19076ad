"""Talks to vehicles and reads their recordings. Knows no law, database or Qt."""
