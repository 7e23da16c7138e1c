"""Limit states written as formulas of random variables."""
