"""The Scoring page of Results."""

from collections.abc import Callable
from functools import partial

from coughlab.progress import Progress
from coughlab.project import recorded, scoring
from coughlab.results.blocks import Section
from coughlab.results.scoring import scoring_section
from coughlab.ui.features.scoring.chooser import ReferenceBox
from coughlab.ui.kit import dialogs
from coughlab.ui.kit.settings_form import SettingsForm
from coughlab.ui.results.page import ResultsPage
from coughlab.ui.session import Session

_NO_REFERENCE = (
    "No reference yet",
    "Choose a reference above, such as imported labels or your manual set. Every other set is "
    "then scored against it: a segmenter, or a second annotator.",
)
_NO_OTHER = (
    "Nothing to score yet",
    "No other set has looked at the same recordings as the reference. In Inspect, press "
    "Compare the methods or run a segmenter, or import a second annotator’s labels.",
)


class ScoringPage(ResultsPage[Section | None]):
    def __init__(self, session: Session) -> None:
        tables = {"segments", "segment_sets", "coverage", "recordings", "meta", *recorded.TABLES}
        super().__init__(session, tables, working="Scoring")
        self.reference = ReferenceBox(session, self.choose)
        rule = self.button("Matching rule…", self._ask_rule, "When two segments count as one cough")
        self.arrange(self.reference, None, rule, empty=_NO_REFERENCE)

    def work(self) -> Callable[[Progress], Section | None]:
        return partial(scoring_section, self.session.project)

    def present(self, result: Section | None) -> bool:
        title, advice = _NO_OTHER if scoring.reference_set(self.session.project) else _NO_REFERENCE
        self.empty_title.setText(title)
        self.advice.setText(advice)
        return self.show_section(result)

    def _ask_rule(self) -> None:
        project = self.session.project
        form = SettingsForm(scoring.match_rule(project))
        if dialogs.ask(self.session.window, "Matching rule", form, verb="Score again"):
            self.choose(partial(scoring.choose_rule, project, form.settings))
