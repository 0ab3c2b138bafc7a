"""A `Section` of results in the window: text, sortable tables and charts on a scrolling page."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

from PySide6.QtCore import QPoint, Qt, Signal
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QFormLayout, QLabel, QLayout, QMenu, QWidget

from coughlab.files import safe_name
from coughlab.formats.tables import write_table
from coughlab.report import blocks
from coughlab.report.blocks import Cell, Facts, Heading, Paragraph, Section
from coughlab.report.charts import Chart
from coughlab.ui.kit.chart_view import ChartView, saying_why_not
from coughlab.ui.kit.dialogs import ask_save
from coughlab.ui.kit.table import Column, Table
from coughlab.ui.kit.theme import swatch
from coughlab.ui.kit.widgets import button, column, heading, holding, label, row, scrolling

_KINDS = {"CSV table": ".csv", "Excel workbook": ".xlsx"}


@dataclass(eq=False)
class TableRow:
    cells: Sequence[Cell]
    key: object


@dataclass(order=True)
class _Figure:
    """Sorts by value, with text after numbers."""

    rank: tuple[int, Any]
    text: str = field(compare=False)

    def __str__(self) -> str:
        return self.text


def _column(head: blocks.Head, place: int, cells: Sequence[Cell]) -> Column[TableRow]:
    words = any(isinstance(cell.content, str) for cell in cells) or not any(c.text for c in cells)
    words = words and all(cell.value is None for cell in cells)

    def value(row: TableRow) -> str | _Figure | None:
        cell = row.cells[place]
        if words:
            return cell.text
        if (content := cell.content) is None:
            return None
        return _Figure(
            (2 if isinstance(content, str) else isinstance(content, tuple), content), cell.text
        )

    def icon(row: TableRow) -> Any:
        colour = row.cells[place].colour
        return None if colour is None else swatch(colour)

    def tip(row: TableRow) -> str:
        cell = row.cells[place]
        return cell.tip or (cell.text if len(cell.text) > 30 else "")

    coloured = any(cell.colour is not None for cell in cells)
    return Column(head.title, value, str, head.tip, icon if coloured else None, tip)


class TableView(Table):
    """A `blocks.Table` that sorts by its values, and can be copied or saved. Rows are `TableRow`."""

    def __init__(self, table: blocks.Table) -> None:
        cells = table.cells()
        columns = [
            _column(head, place, [line[place] for line in cells])
            for place, head in enumerate(table.heads)
        ]
        super().__init__(table.title, columns, empty=table.empty)
        self.table = table
        keys = table.keys or [None] * len(cells)
        self.set_rows([TableRow(*pair) for pair in zip(cells, keys, strict=True)])
        self.setContextMenuPolicy(Qt.ContextMenuPolicy.CustomContextMenu)
        self.customContextMenuRequested.connect(self._offer)

    def copy(self) -> None:
        """The selected rows, or all of them, ready to paste into a spreadsheet."""
        control = Qt.KeyboardModifier.ControlModifier
        self.keyPressEvent(QKeyEvent(QKeyEvent.Type.KeyPress, Qt.Key.Key_C, control))

    def save(self) -> None:
        """Ask for a CSV or XLSX file, and write the unrounded values."""
        table, window = self.table, self.window()
        if path := ask_save(window, "Save table", safe_name(table.title or "Table"), _KINDS):
            with saying_why_not(window, "Save table"):
                write_table(path, *table.values(), overwrite=True)

    def _offer(self, place: QPoint) -> None:
        menu = QMenu(self.window())
        menu.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        menu.addAction("Copy selected rows" if self.selected() else "Copy table", self.copy)
        menu.addAction("Save table as…", self.save)
        menu.popup(self.viewport().mapToGlobal(place))


class SectionView(QWidget):
    """Shows a section's blocks; the title is left to the page around it.

    `tables` and `charts` hold the widgets by title. `opened` carries the key of a row that the
    user activates, and `chosen` the keys of the selected rows. A new section keeps the scroll
    position, and each table's order and selection. Without `scrolls`, put it in a scrolling page.
    """

    opened = Signal(object)
    chosen = Signal(object)

    def __init__(self, *, scrolls: bool = True, margin: int = 16) -> None:
        super().__init__()
        self.section: Section | None = None
        self.tables: dict[str, TableView] = {}
        self.charts: dict[str, ChartView] = {}
        self._page = QWidget()
        self._holder = column(self._page, margin=margin)
        self.setLayout(column(scrolling(holding(self._holder))) if scrolls else self._holder)

    def show_section(self, section: Section | None) -> None:
        old_page, old_tables = self._page, self.tables
        self.section, self.tables, self.charts = section, {}, {}
        layout = column(*map(self._part, section.grouped() if section else ()), None)
        layout.setSpacing(12)
        self._page = holding(layout)
        self._holder.replaceWidget(old_page, self._page)
        self._page.show()
        for title in self.tables.keys() & old_tables.keys():
            _carry_over(old_tables[title], self.tables[title])
        old_page.hide()
        old_page.deleteLater()

    def text(self) -> str:
        """The headings, paragraphs, facts and captions on show."""
        return "\n".join(part.text() for part in self._page.findChildren(QLabel))

    def _part(
        self, block: Heading | Paragraph | Facts | blocks.Table | list[Chart]
    ) -> QWidget | QLayout:
        if isinstance(block, Heading):
            title = heading(block.text, scale=1.25)
            title.setWordWrap(True)
            title.setContentsMargins(0, 8, 0, 0)
            return title
        if isinstance(block, Paragraph):
            return _prose("⚠ " * block.warning + block.text, muted=block.muted, bold=block.warning)
        if isinstance(block, Facts):
            form = QFormLayout(horizontalSpacing=16, verticalSpacing=3)
            for name, value in block.pairs:
                form.addRow(label(name, muted=True), _prose(value))
            return form
        return self._charts(block) if isinstance(block, list) else self._table(block)

    def _table(self, table: blocks.Table) -> QLayout:
        view = self.tables[table.title] = TableView(table)
        view.fit_height()
        view.opened.connect(lambda line: self.opened.emit(line.key))
        view.chosen.connect(lambda lines: self.chosen.emit([line.key for line in lines]))
        copy = button("Copy", view.copy, "Copy the selected rows, or the whole table")
        save = button("Save…", view.save, "Save this table, unrounded, as CSV or XLSX")
        for control in (copy, save):
            control.setFlat(True)
            control.setEnabled(bool(table.rows))
        layout = column(row(heading(table.title), None, copy, save), view)
        if table.caption:
            layout.addWidget(_prose(table.caption, muted=True))
        layout.setSpacing(3)
        return layout

    def _charts(self, charts: list[Chart]) -> QLayout:
        layout = row()
        layout.setSpacing(12)
        for chart in charts:
            view = self.charts[chart.title] = ChartView(chart)
            caption = [_prose(chart.caption, muted=True)] if chart.caption else []
            part = column(view, *caption)
            part.setSpacing(3)
            part.addStretch(0)
            layout.addLayout(part, 1)
        if len(charts) == 1 and not charts[0].wide:
            layout.addStretch(1)
        return layout


def _prose(text: str, *, muted: bool = False, bold: bool = False) -> QLabel:
    widget = heading(text) if bold else label(text, muted=muted)
    widget.setWordWrap(True)
    widget.setMinimumWidth(1)
    widget.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
    return widget


def _carry_over(old: TableView, new: TableView) -> None:
    header = old.horizontalHeader()
    new.horizontalHeader().setSortIndicator(
        header.sortIndicatorSection(), header.sortIndicatorOrder()
    )
    if keys := [line.key for line in old.selected() if line.key is not None]:
        new.select(lambda line: line.key in keys)
    if old.hasFocus():
        new.setFocus()
