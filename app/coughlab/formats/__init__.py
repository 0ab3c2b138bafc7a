"""Label, rating and table files: one module per format."""
