"""Exit statuses other than 0."""

FAILED, INVALID, PARTIAL = 1, 2, 3
