"""Single struts under given forces. They are set up in Python, so they have no study file."""
