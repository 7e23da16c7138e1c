"""Whole studies: from a frozen description, through their analyses, to tables of results."""
