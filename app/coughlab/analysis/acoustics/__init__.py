"""What a cough sounds like: pitch, linear prediction and formants, after Van Hirtum et al."""
