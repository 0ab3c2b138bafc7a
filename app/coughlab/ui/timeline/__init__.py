"""Tracks on one time axis: waveform, spectrogram, and whatever is added below them."""
