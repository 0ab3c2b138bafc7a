"""Charts, tables and the report that gathers them."""
