"""Long recordings: channel, clock, sleep, caches and counts."""
