"""The translation of a model to OpenSees. It can end the process: `coupling` runs it in a worker."""
