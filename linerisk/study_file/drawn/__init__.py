"""Lattice towers that were drawn elsewhere: tables of nodes and members, and wireframes."""
