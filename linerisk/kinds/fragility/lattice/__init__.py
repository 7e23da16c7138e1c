"""The front door of a lattice tower's fragility."""
