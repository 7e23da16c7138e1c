"""Results in HDF5, laid out as docs/results.md describes. Only this package imports h5py."""

from coupling.store.results_file import FORMAT_VERSION, StoreError, read_results, write_results

__all__ = ["FORMAT_VERSION", "StoreError", "read_results", "write_results"]
