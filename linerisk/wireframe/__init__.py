"""Wireframes through gmsh: .geo, .msh, STEP and IGES."""
