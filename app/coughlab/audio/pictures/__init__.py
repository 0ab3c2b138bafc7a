"""What a waveform and a spectrogram are drawn from, at any zoom, built in the background."""
