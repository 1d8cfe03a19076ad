"""The tests for type approval: which apply, their limits, and how they are judged."""
