"""The one reader of users' tables, CSV or xlsx. Nothing is dropped or retyped in silence."""

from .reading import read_table
from .table import Column, TableFile

__all__ = ["Column", "TableFile", "read_table"]
