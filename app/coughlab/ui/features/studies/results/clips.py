"""Error analysis: find, hear and place the disputed clips, and adjudicate ties."""

from collections.abc import Callable, Sequence
from functools import partial

from PySide6.QtCore import QModelIndex, Qt
from PySide6.QtGui import QColor, QPalette
from PySide6.QtWidgets import (
    QCheckBox,
    QSplitter,
    QStyledItemDelegate,
    QStyleOptionViewItem,
    QWidget,
)

from coughlab.errors import CoughLabError
from coughlab.project.studies.decisions import ReviewedClip, adjudicate, reopen
from coughlab.project.studies.results import StudyResults
from coughlab.results.studies.clips import OUTCOMES, clip_name, clip_table, error_table
from coughlab.sound import Span
from coughlab.ui.features.studies.results.clip_lists import ClipList
from coughlab.ui.features.studies.results.clip_panel import ClipPanel
from coughlab.ui.kit import dialogs
from coughlab.ui.kit.actions import MenuGroup
from coughlab.ui.kit.pickers import Picker
from coughlab.ui.kit.preferences import recall, remember
from coughlab.ui.kit.section_view import TableView
from coughlab.ui.kit.table import Index
from coughlab.ui.kit.theme import current_theme
from coughlab.ui.kit.widgets import button, column, describe, holding, label, row
from coughlab.ui.session import Session

_LINK_COLUMN = 1


class _Link(QStyledItemDelegate):
    def initStyleOption(self, option: QStyleOptionViewItem, index: Index) -> None:
        super().initStyleOption(option, index)
        if option.text == "Show":
            option.font.setUnderline(True)
            option.palette.setColor(QPalette.ColorRole.Text, QColor(current_theme().accent))


class ClipsView(QWidget):
    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session = session
        self._results: StudyResults | None = None
        self._lists: Sequence[ClipList] = ()
        self._by_id: dict[object, ReviewedClip] = {}
        self._adjudicator = ""
        self.kind = Picker("List", "Which clips to list")
        self.set = Picker("Segment set", "List the clips of one set only")
        for box in (self.kind, self.set):
            box.activated.connect(self._choose_list)
        self.autoplay = QCheckBox("Play when selected")
        self.autoplay.setChecked(True)
        describe(self.autoplay, "Play when selected", "Hear each clip as you move down the list")
        self.table, self.totals = TableView(clip_table("Clips", [])), TableView(clip_table("", []))
        self.table.setSelectionMode(TableView.SelectionMode.SingleSelection)
        self.table.setTextElideMode(Qt.TextElideMode.ElideMiddle)  # A clip's time comes last.
        self.table.setItemDelegateForColumn(_LINK_COLUMN, _Link(self.table))
        self.table.chosen.connect(lambda: self._follow(play=self.autoplay.isChecked()))
        self.table.clicked.connect(self._click)
        self.table.opened.connect(self._show_place)
        self.totals.setAccessibleName("Votes and reasons by set")
        self.panel = ClipPanel(session)
        self._add_commands()
        self._lay_out()

    def show_results(self, results: StudyResults, lists: Sequence[ClipList]) -> None:
        self._results, self._lists = results, lists
        self._by_id = {item.clip.id: item for item in results.reviewed}
        members = (result.set for result in results.sets)
        self.set.show_sets(members, self.set.currentData(), none="All sets")
        self.totals.show_table(error_table(results))
        self.totals.fit_height(6)
        self._list()

    def _lay_out(self) -> None:
        made = self._session.actions.button
        verdicts = (
            made("results.single", "Single (1)"),
            made("results.not_single", "Not single (0)"),
            made("results.reopen", "Reopen"),
        )
        self._verdicts = holding(column(label("Adjudicate this tie", muted=True), row(*verdicts)))
        self._verdicts.hide()
        self.panel.add_controls(
            row(made("results.play", "Play"), made("results.place", "Show in Inspect")),
            self._verdicts,
        )
        save = button("Save list…", self.table.save, "Save this list as CSV or XLSX")
        left = column(row(self.kind, self.set, self.autoplay, None, save), self.table, self.totals)
        splitter = QSplitter(Qt.Orientation.Horizontal, childrenCollapsible=False, handleWidth=12)
        splitter.addWidget(holding(left))
        splitter.addWidget(self.panel)
        splitter.setSizes([940, 380])
        self.setLayout(column(splitter, margin=16))
        self.setFocusProxy(self.table)

    def _add_commands(self) -> None:
        group = MenuGroup(self._session.actions, "Study", workspace="Results", group=8)

        def add(
            key: str,
            text: str,
            run: Callable[[], object],
            keys: str,
            tip: str,
            applies: Callable[[ReviewedClip], object],
        ) -> None:
            def enabled() -> bool:
                return bool(self.isVisible() and self.panel.item and applies(self.panel.item))

            group.add(key, text, run, keys, tip, enabled)

        panel = self.panel
        tip = "Play or stop the selected clip"
        add("results.play", "Play clip", panel.toggle, "Space", tip, lambda _: panel.audition.audio)
        tip = "See the selected clip in its recording"
        add(
            "results.place", "Show clip in Inspect", self._show_place, "I", tip, lambda c: c.rate_hz
        )
        for answer, key in ((1, "results.single"), (0, "results.not_single")):
            name, run = OUTCOMES[answer], partial(self._adjudicate, answer)
            tip = f"Count this tie as {name}. The raters’ answers stay as they are"
            text = f"Adjudicate as {name}"
            add(key, text, run, str(answer), tip, lambda c: c.rated.tied)
        tip = "Undo this clip’s adjudication"
        add(
            "results.reopen",
            "Reopen tie",
            self._reopen,
            "Backspace",
            tip,
            lambda c: c.rated.tied and c.rated.verdict is not None,
        )

    def _choose_list(self) -> None:
        self._list()
        self.table.scrollToTop()
        self.table.setFocus()

    def _list(self) -> None:
        tables = [listed.of_set(self.set.currentData()) for listed in self._lists]
        place = max(self.kind.currentIndex(), 0)
        self.kind.clear()
        self.kind.addItems([f"{table.title} ({len(table.rows):,})" for table in tables])
        self.kind.setCurrentIndex(place)
        self.table.show_table(tables[place])
        self._follow(play=False)

    def _follow(self, *, play: bool) -> None:
        item = next((self._by_id.get(line.key) for line in self.table.selected()), None)
        self.panel.show_clip(item, play=play)
        self._verdicts.setVisible(bool(item and item.rated.tied))
        self._session.actions.refresh()

    def _click(self, index: QModelIndex) -> None:
        if index.column() == _LINK_COLUMN and self._lists[0].linked:
            self._show_place()

    def _show_place(self) -> None:
        if (item := self.panel.item) and (clip := item.clip).recording_id:
            self._session.place_wanted.emit(clip.recording_id, Span(clip.start, clip.end))

    def _adjudicate(self, answer: int) -> None:
        session, results, item = self._session, self._results, self.panel.item
        if not (results and item and self._know_adjudicator()):
            return
        with session.history.step("Adjudicate"):
            adjudicate(session.project, results.study, item.clip.id, answer, self._adjudicator)
        item.rated.verdict = answer
        session.notices.tell(f"{clip_name(item)} counts as {OUTCOMES[answer]}")
        keys = [line.key for line in self.table.rows]
        later = keys[keys.index(item.clip.id) + 1 :] if item.clip.id in keys else []
        if found := next((key for key in later if self._by_id[key].rated.outcome is None), None):
            self.table.select(lambda line: line.key == found)
            self._follow(play=self.autoplay.isChecked())

    def _know_adjudicator(self) -> bool:
        if not self._adjudicator:
            prompt = "Who is adjudicating? The report will give this name."
            window, last = self._session.window, recall("adjudicator", "")
            name = dialogs.ask_text(window, "Adjudicate ties", prompt, last)
            if name == "":
                raise CoughLabError("Type a name, so that the report can say who adjudicated.")
            self._adjudicator = name or ""
            remember("adjudicator", name or last)
        return bool(self._adjudicator)

    def _reopen(self) -> None:
        if item := self.panel.item:
            with self._session.history.step("Reopen tie"):
                reopen(self._session.project, item.clip.id)
