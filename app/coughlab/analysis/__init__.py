"""Spectra and other measurements of a `Sound`."""
