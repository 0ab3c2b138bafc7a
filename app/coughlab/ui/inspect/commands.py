"""A short way to write the many commands that belong to Inspect."""

from collections.abc import Callable
from typing import Any

from coughlab.ui.kit.actions import Command, MenuGroup, always
from coughlab.ui.session import Session


def menu_group(session: Session, menu: str, **shared: Any) -> MenuGroup:
    """For several commands in a row. `shared` are the other fields of `MenuGroup`."""
    return MenuGroup(session.actions, menu, workspace="Inspect", **shared)


def command(
    key: str,
    text: str,
    menu: str,
    run: Callable[[], object],
    shortcuts: str,
    tip: str = "",
    enabled: Callable[[], bool] = always,
    **rest: Any,
) -> Command:
    """`shortcuts` are parted by spaces. `rest` are the other fields of `Command`."""
    keys = tuple(shortcuts.split())
    return Command(key, text, menu, run, keys, tip, enabled, workspace="Inspect", **rest)
