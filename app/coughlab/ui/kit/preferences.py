"""What the application remembers between runs, in one INI file in the user's config folder."""

import json
from contextlib import suppress
from typing import Any, TypeVar

from PySide6.QtCore import QSettings

from coughlab.errors import CoughLabError
from coughlab.files import user_folder
from coughlab.settings import Settings

T = TypeVar("T")
S = TypeVar("S", bound=Settings)


def _store() -> QSettings:
    return QSettings(str(user_folder("config") / "preferences.ini"), QSettings.Format.IniFormat)


def recall(key: str, default: T) -> T:
    """The remembered value, unless it is missing or not of the default's type."""
    with suppress(ValueError, OSError):
        value: Any = json.loads(str(_store().value(key, "")))
        if type(value) is type(default):
            return value
    return default


def remember(key: str, value: object) -> None:
    """Keep anything that JSON can hold. A preference is not worth an error if that fails."""
    with suppress(OSError):
        _store().setValue(key, json.dumps(value))


def recall_settings(key: str, settings_type: type[S]) -> S:
    try:
        return settings_type.from_values(recall(key, dict[str, object]()))
    except CoughLabError:
        return settings_type()
