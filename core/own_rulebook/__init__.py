"""An authority's file of confirmations and overrides, laid over the shipped rulebook."""
