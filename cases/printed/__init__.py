"""Numbers as the papers print them, misprints included."""
