"""Decoding, block reading, caches and playback."""
