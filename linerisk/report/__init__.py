"""The report: one HTML file that needs no network, drawn from stored results alone."""

from linerisk.report.page import write_report

__all__ = ["write_report"]
