"""The inspector's screen: read a car, see whether it counts, put it in a lot."""
