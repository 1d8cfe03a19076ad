"""The Settings screen, with one file for each tab."""
