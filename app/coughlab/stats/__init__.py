"""Agreement, scoring and counts."""
