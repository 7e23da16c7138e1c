"""Lattice towers: their geometry, their loads and their members' capacities."""
