"""Ask which tiers to import, which labels mean a cough, and into what set."""

from collections import Counter
from collections.abc import Collection
from dataclasses import replace

from PySide6.QtCore import Qt
from PySide6.QtWidgets import (
    QCheckBox,
    QComboBox,
    QFormLayout,
    QLineEdit,
    QListWidget,
    QListWidgetItem,
    QPlainTextEdit,
)

from coughlab.project.labels.importing import Choices
from coughlab.project.labels.plans import Plan
from coughlab.ui.kit import dialogs
from coughlab.ui.kit.widgets import Part, button, column, describe, heading, label, row
from coughlab.ui.session import Session
from coughlab.wording import counted

_MAX_LISTED = 2000
_SHOWN_ROWS = 7
_WIDTH = 520
_KEY = Qt.ItemDataRole.UserRole


def ask_choices(session: Session, plan: Plan, usual: Choices) -> Choices | None:
    form = _Form(session, plan, usual)
    accepted = dialogs.ask(session.window, "Import labels", *form.parts(), verb="Import")
    return form.choices() if accepted else None


def plan_summary(plan: Plan) -> str:
    sources = plan.sources
    labels, files = counted(plan.counts.total(), "label"), {s.path for s in sources}
    origin = sources[0].path.name if len(files) == 1 else f"{len(files):,} files"
    goal = sources[0].recording.name if len(sources) == 1 else f"{len(sources):,} recordings"
    doubt = " That is the open recording: the file's name does not say which it is for."
    return f"{labels} from {origin}, for {goal}.{'' if plan.by_name else doubt}"


class _Ticks(QListWidget):
    """Names with their counts and tick boxes. Beyond a limit, the rarest stay as they start."""

    def __init__(self, counts: Counter[str], ticked: Collection[str], blank: str) -> None:
        super().__init__()
        self.ticked = set(ticked)
        self.setUniformItemSizes(True)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self._keys = sorted(counts, key=lambda key: (key not in ticked, -counts[key]))
        for key in self._keys[:_MAX_LISTED]:
            item = QListWidgetItem(f"{' '.join(key.split())[:60] or blank}  ({counts[key]:,})")
            item.setData(_KEY, key)
            item.setCheckState(Qt.CheckState.Checked if key in ticked else Qt.CheckState.Unchecked)
            self.addItem(item)
        self.itemChanged.connect(self._follow)

    def tick_all(self) -> None:
        """All, or none if all are ticked already."""
        tick = not self.ticked >= set(self._keys)
        self.ticked = set(self._keys) if tick else set()
        for index in range(self.count()):
            self.item(index).setCheckState(
                Qt.CheckState.Checked if tick else Qt.CheckState.Unchecked
            )

    def _follow(self, item: QListWidgetItem) -> None:
        change = (
            self.ticked.add if item.checkState() == Qt.CheckState.Checked else self.ticked.discard
        )
        change(item.data(_KEY))


class _Form:
    def __init__(self, session: Session, plan: Plan, usual: Choices) -> None:
        self._plan, self._usual = plan, usual
        tiers, texts = Counter[str](), Counter[str]()
        for (tier, key), count in plan.counts.items():
            tiers[tier] += count
            texts[key] += count
        self._tiers = _Ticks(tiers, tiers, "(no tier)")
        self._coughs = _Ticks(texts, usual.coughs, "(blank)")
        self._outcome = label(wrap=True)
        self._target = QComboBox()
        self._name = QLineEdit(usual.name)
        self._apart = QCheckBox("A set for each tier, named after it")
        self._others = QCheckBox(
            f"No coughs in the {counted(len(plan.others), 'recording')} without a label file"
        )
        self._fill_targets(session)
        self._describe()
        self._apart.setChecked(plan.rival_tiers)
        for signal in (
            self._tiers.itemChanged,
            self._coughs.itemChanged,
            self._target.currentIndexChanged,
            self._apart.toggled,
        ):
            signal.connect(lambda _: self._update())
        self._update()

    def parts(self) -> list[Part]:
        summary = label(plan_summary(self._plan), wrap=True)
        summary.setMinimumWidth(_WIDTH)
        fields = QFormLayout()
        fields.addRow("&Into", self._target)
        fields.addRow("&Name", self._name)
        parts: list[Part] = [summary, *self._problems()]
        if self._coughs.count():
            parts += [self._lists(), self._outcome]
        parts.append(fields)
        parts += [self._apart] if self._tiers.count() > 1 else []
        return [*parts, self._others] if self._plan.others else parts

    def choices(self) -> Choices:
        target = self._target.currentData()
        return replace(
            self._usual,
            coughs=self._coughs.ticked,
            tiers=self._tiers.ticked,
            name=self._name.text().strip() or self._usual.name,
            kind="manual" if target == "manual" else "imported",
            into=target if isinstance(target, int) else None,
            set_per_tier=self._apart.isChecked(),
            others_cough_free=self._others.isChecked(),
        )

    def _fill_targets(self, session: Session) -> None:
        self._target.addItem("A new imported set, which stays as the files have it", "imported")
        self._target.addItem("A new manual set, which you can edit", "manual")
        for item in session.sets.values():
            if item.kind != "automatic":
                self._target.addItem(f"The {item.kind} set “{item.name[:40]}”", item.id)
        self._target.setCurrentIndex(max(0, self._target.findData(self._usual.into or "imported")))

    def _describe(self) -> None:
        describe(self._tiers, "Tiers", "Labels on the other tiers are not imported")
        describe(self._coughs, "Labels that mean a cough", "Only coughs are counted and scored")
        describe(
            self._target, "Into", "Recordings in which a set has segments are left as they are"
        )
        describe(self._name, "Name", "The new set's name")
        describe(self._apart, "A set for each tier", "For tiers that are different annotators")
        describe(self._others, "No coughs in the others", "Otherwise they stay “not looked at”")

    def _problems(self) -> list[Part]:
        problems = self._plan.problems
        if not problems:
            return []
        box = QPlainTextEdit("\n".join(problems[:_MAX_LISTED]), readOnly=True, tabChangesFocus=True)
        box.setFixedHeight(5 * box.fontMetrics().lineSpacing())
        box.setFocusPolicy(Qt.FocusPolicy.ClickFocus)
        describe(box, "Problems")
        return [heading(counted(len(problems), "problem")), box]

    def _lists(self) -> Part:
        titled = {"Tiers": self._tiers} if self._tiers.count() > 1 else {}
        titled["Labels that mean a cough"] = self._coughs
        rows = min(_SHOWN_ROWS, max(2, self._tiers.count(), self._coughs.count()))
        columns = []
        for title, ticks in titled.items():
            ticks.setFixedHeight(rows * self._coughs.sizeHintForRow(0) + 6)
            everything = button("All", ticks.tick_all, "Tick all; again to tick none")
            everything.setAutoDefault(False)
            everything.clicked.connect(lambda: self._update())
            columns.append(column(row(heading(title), None, everything), ticks))
        return row(*columns)

    def _update(self) -> None:
        kinds = Counter[bool]()
        for (tier, key), count in self._plan.counts.items():
            kinds[key in self._coughs.ticked] += count * (tier in self._tiers.ticked)
        text = (
            counted(kinds[True], "cough") if kinds[True] else "No coughs: tick what they are called"
        )
        if kinds[False]:
            text += f". {counted(kinds[False], 'other label')} kept, but not counted or scored"
        self._outcome.setText(f"{text}.")
        new = isinstance(self._target.currentData(), str)
        self._apart.setEnabled(new and len(self._tiers.ticked) > 1)
        self._name.setEnabled(new and not (self._apart.isEnabled() and self._apart.isChecked()))
