"""Plastic collapse of a truss or frame. It is set up in Python, so it has no study file."""
