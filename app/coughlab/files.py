"""Where CoughLab keeps things, and how it writes a file without risk to what is there."""

import os
import re
import secrets
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from coughlab.errors import CoughLabError

_UNSAFE = re.compile(r'[<>:"/\\|?*\x00-\x1f\ud800-\udfff]')
_WINDOWS_DEVICE = re.compile(r"(con|prn|aux|nul|com\d|lpt\d)(\.|$)", re.IGNORECASE)
_MAX_NAME_BYTES = 150


class AlreadyExists(CoughLabError):
    """Writing would replace a file, and the user has not agreed to that."""


def resource(name: str) -> Path:
    """A shipped file: inside the package once installed, beside `app/` in a checkout."""
    package = Path(__file__).parent
    installed = package / "resources"
    return (installed if installed.is_dir() else package.parents[1] / "resources") / name


def user_folder(kind: str) -> Path:
    """The user's `backups`, `cache`, `config`, `logs` or `projects` folder, made on demand.

    Setting `COUGHLAB_HOME` puts them all under that one folder.
    """
    if home := os.environ.get("COUGHLAB_HOME"):
        folder = Path(home) / kind
    else:
        import platformdirs

        own = platformdirs.PlatformDirs("CoughLab", appauthor=False)
        folder = {
            "backups": own.user_data_path / "backups",
            "cache": own.user_cache_path,
            "config": own.user_config_path,
            "logs": own.user_log_path,
            "projects": own.user_documents_path / "CoughLab",
        }[kind]
    folder.mkdir(mode=0o700, parents=True, exist_ok=True)
    return folder


def safe_name(text: str) -> str:
    """`text` as one visible file name that is legal on Linux, macOS and Windows."""
    name = _UNSAFE.sub("_", text).encode()[:_MAX_NAME_BYTES].decode(errors="ignore").strip(" .")
    return f"_{name}" if not name or _WINDOWS_DEVICE.match(name) else name


@contextmanager
def whole_file(path: Path, *, overwrite: bool = False) -> Iterator[Path]:
    """Yield a draft to write, with `path`'s suffix. It becomes `path` if the block ends well."""
    if not overwrite and os.path.lexists(path):
        raise AlreadyExists(f"{path}: already exists")
    draft = path.with_name(f".coughlab-{secrets.token_hex(6)}{path.suffix}")
    try:
        draft.touch(exist_ok=False)
        try:
            yield draft
            with draft.open("r+b") as written:
                os.fsync(written.fileno())
            draft.replace(path)
            _flush_folder(path.parent)
        finally:
            draft.unlink(missing_ok=True)
    except OSError as error:
        raise CoughLabError(f"{path}: cannot be written: {error.strerror or error}") from error


def _flush_folder(folder: Path) -> None:
    """Make a renaming outlast a power cut. Windows and some network drives cannot."""
    with suppress(OSError):
        descriptor = os.open(folder, os.O_RDONLY)
        try:
            os.fsync(descriptor)
        finally:
            os.close(descriptor)
