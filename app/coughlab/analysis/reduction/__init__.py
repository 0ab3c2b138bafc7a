"""Shorten a recording by median frequency and power (Barton 2012)."""
