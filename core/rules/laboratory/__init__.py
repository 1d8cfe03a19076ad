"""What a laboratory calculates and checks."""
