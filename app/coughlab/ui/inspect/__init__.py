"""The Inspect workspace: see, hear, segment and edit a recording."""
