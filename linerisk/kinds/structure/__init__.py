"""One analysis of one structure."""
