"""Tables as people save them."""

from coughlab.formats._write import write_table

__all__ = ["write_table"]
