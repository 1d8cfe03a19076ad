"""The regulation, the records and what people do with them. Knows no Qt."""

__version__ = "0.1.0"
