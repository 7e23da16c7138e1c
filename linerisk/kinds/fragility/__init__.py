"""A line under ice."""
