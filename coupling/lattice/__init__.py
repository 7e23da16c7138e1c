"""Analyses and studies of lattice towers."""
