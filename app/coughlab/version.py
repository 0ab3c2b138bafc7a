"""The program's version, recorded in segment sets and reports."""

__version__ = "0.3.0"
