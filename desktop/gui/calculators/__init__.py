"""Every rule as a calculator."""
