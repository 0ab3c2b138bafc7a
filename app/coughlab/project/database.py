"""The project file: one SQLite database, where a finished transaction is on the disk."""

import sqlite3
import threading
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import closing, contextmanager
from datetime import UTC, datetime
from pathlib import Path
from typing import Any, Self

from coughlab.errors import CoughLabError
from coughlab.files import whole_file
from coughlab.project import migrations

SUFFIX = ".coughlab"

Watcher = Callable[[frozenset[str]], None]


class StorageError(CoughLabError):
    """The project file could not be read or written. Nothing of the failed step was stored."""


def is_project(path: Path) -> bool:
    """Whether the file's header says that it is a project, whatever its name."""
    try:
        with path.open("rb") as file:
            header = file.read(72)
    except OSError:
        return False
    marked = int.from_bytes(header[68:]) == migrations.APPLICATION_ID
    return marked and header.startswith(b"SQLite format 3\0")


def now() -> str:
    """The time as it is stored: UTC, ISO 8601."""
    return datetime.now(UTC).isoformat(timespec="milliseconds")


class Project:
    """An open project. Any thread may use it; transactions take turns."""

    def __init__(self, path: Path, connection: sqlite3.Connection) -> None:
        self.path = path
        self._connection = connection
        self._lock = threading.RLock()
        self._watchers: list[Watcher] = []
        self._touched: set[str] = set()

    @classmethod
    def create(cls, path: str | Path) -> Self:
        """Make an empty project. An existing file is never replaced."""
        with (
            whole_file(Path(path)) as draft,
            _explained(Path(path)),
            closing(sqlite3.connect(draft, isolation_level=None)) as connection,
        ):
            migrations.upgrade(connection, 0)
        return cls.open(path)

    @classmethod
    def open(cls, path: str | Path, *, read_only: bool = False) -> Self:
        path = Path(path)
        if not is_project(path):
            raise CoughLabError(
                f"{path}: {'not a CoughLab project' if path.exists() else 'no such file'}"
            )
        with _explained(path):
            # Even a reader opens for writing where it may: it must be able to roll back
            # the journal that a crash left.
            connection = sqlite3.connect(
                f"{path.resolve().as_uri()}?mode=rw",
                uri=True,
                isolation_level=None,
                check_same_thread=False,
                timeout=10,
            )
            project = cls(path.resolve(), connection)
            try:
                project._prepare(read_only)
            except BaseException:
                connection.close()
                raise
        return project

    def _prepare(self, read_only: bool) -> None:
        version = self.value("PRAGMA user_version")
        if version > migrations.FORMAT_VERSION:
            raise CoughLabError(
                f"{self.path}: made by a newer CoughLab (format {version}; this one reads up to "
                f"{migrations.FORMAT_VERSION}). Update CoughLab to open it."
            )
        # The rollback journal stays: WAL corrupts files in synced folders and on network drives.
        self._connection.executescript(
            "PRAGMA trusted_schema = OFF; PRAGMA synchronous = EXTRA; PRAGMA temp_store = MEMORY;"
        )
        if version < migrations.FORMAT_VERSION:
            migrations.upgrade(self._connection, version)
        self._connection.execute("PRAGMA foreign_keys = ON")
        self._connection.execute(f"PRAGMA query_only = {read_only}")

    def close(self) -> None:
        with self._lock:
            self._watchers.clear()
            self._connection.close()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def rows(self, sql: str, *values: object) -> list[Any]:
        """Every row of a query, as tuples."""
        with self._lock, _explained(self.path):
            return self._connection.execute(sql, values).fetchall()

    def value(self, sql: str, *values: object) -> Any:
        """The first column of the first row, or None."""
        rows = self.rows(sql, *values)
        return rows[0][0] if rows else None

    def write(self, sql: str, *values: object) -> int:
        """Run one changing statement. After an INSERT, gives the new row's id."""
        with self.transaction():
            return self._connection.execute(sql, values).lastrowid or 0

    def write_many(self, sql: str, rows: Iterable[Sequence[object]]) -> None:
        with self.transaction():
            self._connection.executemany(sql, rows)

    @contextmanager
    def transaction(self) -> Iterator[None]:
        """Store all of the block's writes, or none. A nested block joins the outer one."""
        with self._lock, _explained(self.path):
            if self._connection.in_transaction:
                yield
                return
            self._touched = set()
            self._connection.execute("BEGIN IMMEDIATE")
            try:
                yield
                self._connection.execute("COMMIT")
            except BaseException:
                self._connection.rollback()
                raise
            touched, watchers = frozenset(self._touched), list(self._watchers)
        if touched:
            for watcher in watchers:
                watcher(touched)

    def tables(self) -> list[str]:
        sql = "SELECT name FROM main.sqlite_master WHERE type = 'table' AND name NOT LIKE 'sqlite%'"
        return [name for (name,) in self.rows(sql) if name.isidentifier()]

    def define(self, name: str, function: Callable[..., Any]) -> None:
        """Let this connection's own statements and temporary triggers call `function`."""
        with self._lock:
            self._connection.create_function(name, -1, function)

    def watch(self, watcher: Watcher) -> None:
        """Tell `watcher`, on the writing thread, which tables each stored transaction changed."""
        with self._lock, _explained(self.path):
            if not self._watchers:
                self.define("touch", lambda name: self._touched.add(name))
                for table in self.tables():
                    for event in ("INSERT", "UPDATE", "DELETE"):
                        self._connection.execute(
                            f"CREATE TEMP TRIGGER watch_{table}_{event} AFTER {event} "
                            f"ON main.{table} BEGIN SELECT touch('{table}'); END"
                        )
            self._watchers.append(watcher)

    def meta(self, key: str, default: str = "") -> str:
        value = self.value("SELECT value FROM meta WHERE key = ?", key)
        return default if value is None else str(value)

    def set_meta(self, key: str, value: str) -> None:
        if self.meta(key) != value:
            self.write("INSERT OR REPLACE INTO meta VALUES (?, ?)", key, value)

    def copy_to(self, path: Path, *, overwrite: bool = False) -> None:
        """Write a consistent copy of the project as it stands."""
        with (
            whole_file(path, overwrite=overwrite) as draft,
            self._lock,
            _explained(path),
            closing(sqlite3.connect(draft)) as copy,
        ):
            self._connection.backup(copy)


_CAUSES = {
    sqlite3.SQLITE_FULL: "the disk is full",
    sqlite3.SQLITE_READONLY: "the project is read-only",
    sqlite3.SQLITE_BUSY: "another program is holding the project",
    sqlite3.SQLITE_CORRUPT: "the project is damaged",
    sqlite3.SQLITE_NOTADB: "the project is damaged",
    sqlite3.SQLITE_CANTOPEN: "the project or its folder cannot be opened for writing",
}


@contextmanager
def _explained(path: Path) -> Iterator[None]:
    try:
        yield
    except sqlite3.ProgrammingError:
        raise
    except sqlite3.DatabaseError as error:
        code = getattr(error, "sqlite_errorcode", 0) & 0xFF
        raise StorageError(f"{path}: {_CAUSES.get(code, error)}") from error
    except UnicodeEncodeError as error:
        raise CoughLabError(f"{error.object!r} is not valid text and cannot be stored") from error
