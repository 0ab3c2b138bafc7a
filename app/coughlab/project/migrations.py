"""The project file's format versions.

`schema/vN/` holds the SQL that takes a file from version N - 1 to N, run in name order. A new
project runs them all, so creating and upgrading cannot drift apart. Released folders never change.
"""

import sqlite3
from pathlib import Path

APPLICATION_ID = int.from_bytes(b"CLab")
FORMAT_VERSION = 1
SCHEMA = Path(__file__).with_name("schema")


def upgrade(connection: sqlite3.Connection, version: int) -> None:
    """Take a file of `version` (0 for an empty one) to the current format, wholly or not at all."""
    steps = [
        script.read_text(encoding="utf-8")
        for step in range(version + 1, FORMAT_VERSION + 1)
        for script in sorted((SCHEMA / f"v{step}").glob("*.sql"))
    ]
    stamps = f"PRAGMA application_id = {APPLICATION_ID}; PRAGMA user_version = {FORMAT_VERSION};"
    connection.executescript("\n".join(["BEGIN IMMEDIATE;", *steps, stamps, "COMMIT;"]))
