"""The controls for the reference and the matching rule, which the project remembers."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QComboBox, QWidget

from coughlab.project import scoring
from coughlab.stats.scoring import MatchRule
from coughlab.ui.kit.settings_form import SettingsForm
from coughlab.ui.kit.theme import swatch
from coughlab.ui.kit.widgets import describe
from coughlab.ui.session import Session


class ReferenceBox(QComboBox):
    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session = session
        self.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        self.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        self.setMinimumContentsLength(16)
        describe(
            self, "Reference", "The set taken as right. Any set will do, such as an annotator's."
        )
        self.activated.connect(lambda: session.actions.attempt(self._choose))
        session.on_change({"meta", "segment_sets"}, self._fill)
        self._fill()

    def _choose(self) -> None:
        scoring.choose_reference(self._session.project, self.currentData())

    def _fill(self) -> None:
        self.clear()
        self.addItem("None")
        for item in self._session.sets.values():
            self.addItem(swatch(item.colour), item.name, item.id)
        if reference := scoring.reference_set(self._session.project):
            self.setCurrentIndex(self.findData(reference.id))


def rule_form(session: Session) -> QWidget:
    def choose(rule: MatchRule) -> None:
        session.actions.attempt(lambda: scoring.choose_rule(session.project, rule))

    form = SettingsForm(scoring.match_rule(session.project))
    form.changed.connect(choose)
    session.on_change({"meta"}, lambda: form.show_settings(scoring.match_rule(session.project)))
    return form
