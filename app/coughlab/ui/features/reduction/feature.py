"""Add the Reduce panel, its commands and its page. The rest is loaded on first use."""

from collections.abc import Callable
from functools import cached_property
from typing import TYPE_CHECKING

from PySide6.QtGui import QAction
from PySide6.QtWidgets import QWidget

from coughlab.ui.features.reduction import PAGE, PANEL
from coughlab.ui.inspect.commands import menu_group
from coughlab.ui.inspect.workspace import InspectWorkspace
from coughlab.ui.kit.actions import MenuGroup
from coughlab.ui.session import Page

if TYPE_CHECKING:
    from coughlab.ui.features.reduction.reducer import Reducer
    from coughlab.ui.features.reduction.skipping import Mode, Skipping


class ReductionFeature:
    def __init__(self, workspace: InspectWorkspace) -> None:
        self._workspace, self._session = workspace, workspace.session
        tip = "Keep only what may hold a cough"
        self._tab = workspace.tools.add_panel(PANEL, tip, self._panel, stored_as="Shorten")
        self._session.pages.append(Page(title=PAGE, build=self._page, place=40))

        add = self._menu("Analyse").add
        tip = "Find what may hold a cough, and store that in the project"
        run = self._in_panel(lambda: self.reducer.store())
        add("reduce.one", "Re&duce this recording", run, "Ctrl+K", tip)
        tip = "Reduce every recording with the settings in the Reduce panel"
        run = self._in_panel(lambda: self.reducer.store_all())
        add("reduce.all", "Reduce all recordings", run, "Ctrl+Shift+K", tip)
        tip = "Write the positive and negative records, and their time map"
        run = self._in_panel(self._write)
        add("reduce.write", "Write the kept and removed audio…", run, tip=tip)

        tip = "Reduce, and play only what may hold a cough; again to stop skipping"
        self.play_kept = self._add_mode("reduce.kept", "Play only what is &kept", "kept", "K", tip)
        text = "Play only what is remove&d"
        tip = "Listen for missed coughs in what was skipped; again to stop skipping"
        self.play_removed = self._add_mode("reduce.removed", text, "removed", "Shift+K", tip)

        add = self._menu("Go").add
        tip = "Jump to the next kept part, or the next removed part while those play"
        add("reduce.next", "Next kept part", lambda: self._veiled().jump(forwards=True), "I", tip)
        tip = "Jump back one kept part, or one removed part while those play"
        text = "Previous kept part"
        add("reduce.previous", text, lambda: self._veiled().jump(forwards=False), "Shift+I", tip)

    @cached_property
    def reducer(self) -> "Reducer":
        from coughlab.ui.features.reduction.reducer import Reducer

        return Reducer(self._workspace.state, self._workspace.view)

    @cached_property
    def skipping(self) -> "Skipping":
        from coughlab.ui.features.reduction.skipping import Skipping

        return Skipping(self._workspace, self.reducer)

    def _menu(self, menu: str) -> MenuGroup:
        return menu_group(self._session, menu, enabled=self._workspace.state.has_sound, group=7)

    def _add_mode(self, key: str, text: str, mode: "Mode", keys: str, tip: str) -> QAction:
        def chosen() -> bool:
            return "skipping" in vars(self) and self.skipping.mode == mode

        add = self._menu("Play").add
        return add(key, text, lambda: self._veiled().toggle(mode), keys, tip, checked=chosen)

    def _in_panel(self, run: Callable[[], object]) -> Callable[[], None]:
        def show_and_run() -> None:
            self._workspace.tools.show_panel(PANEL)
            run()

        return show_and_run

    def _veiled(self) -> "Skipping":
        """Skipping needs the panel's veil, and leaves the tools as they are."""
        self._tab.content()
        return self.skipping

    def _panel(self) -> QWidget:
        from coughlab.ui.features.reduction.panel import ReducePanel

        return ReducePanel(self._workspace, self.reducer, self.skipping)

    def _page(self) -> QWidget:
        from coughlab.ui.features.reduction.page import ReductionPage

        return ReductionPage(self._session)

    def _write(self) -> None:
        from coughlab.ui.features.reduction.writing import write

        write(self._workspace.state, self.reducer)
