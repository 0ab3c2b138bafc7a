"""Choose the model that the learned method uses."""

from dataclasses import replace
from pathlib import Path

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QComboBox, QWidget

from coughlab.errors import CoughLabError
from coughlab.ui.kit.dialogs import ask_files
from coughlab.ui.kit.preferences import recall, remember
from coughlab.ui.kit.settings_form import SettingsForm
from coughlab.ui.kit.widgets import column, describe, label, row, tooltip
from coughlab.ui.session import Session
from coughlab.weights import BUILT_IN, SUFFIX, is_built_in, load_model, model_path

_REMEMBERED = 8


def use_model(form: SettingsForm, path: Path | None) -> None:
    """Put what the file now holds into the method's settings. None is the built-in model."""
    settings = replace(form.settings, model=str(path or ""))
    if path:
        chosen = str(model_path(settings.model))
        remember("models", list(dict.fromkeys([chosen, *_recent()]))[:_REMEMBERED])
    form.apply(settings)


def ask_for_model(session: Session, form: SettingsForm) -> None:
    for path in ask_files(session.window, "Choose a model", {"CoughLab model": [SUFFIX]})[:1]:
        use_model(form, path)


def _recent() -> list[str]:
    return [path for path in recall("models", list[str]()) if isinstance(path, str)]


class ModelControls(QWidget):
    """Stands below the learned method's settings, and follows them."""

    def __init__(self, session: Session, form: SettingsForm) -> None:
        super().__init__()
        self._session, self._form = session, form
        self.choice = QComboBox()
        self.choice.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        self.choice.setSizeAdjustPolicy(
            QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon
        )
        describe(self.choice, "Model", "The trained network that the learned method uses")
        self.about = label(wrap=True, muted=True)
        top = row(label("Model"), self.choice)
        top.setStretch(1, 1)
        buttons = row(
            session.actions.button("review.open", "Review…"),
            session.actions.button("learned.train", "Train…"),
        )
        self.setLayout(column(top, self.about, buttons))
        self.choice.activated.connect(self._chosen)
        form.changed.connect(self._fill)
        self._fill()

    def _chosen(self) -> None:
        path = self.choice.currentData()
        if path is None:
            self._session.actions.attempt(lambda: ask_for_model(self._session, self._form))
        elif not (path and is_built_in(path)):
            self._session.actions.attempt(
                lambda: use_model(self._form, Path(path) if path else None)
            )
        self._fill()

    def _fill(self) -> None:
        model = self._form.settings.model
        current = "" if is_built_in(model) else str(model_path(model))
        self.choice.clear()
        self.choice.addItem("Built-in", "")
        for path in dict.fromkeys(filter(None, [*_recent(), current])):
            self.choice.addItem(Path(path).stem, path)
            self.choice.setItemData(
                self.choice.count() - 1, tooltip(path), Qt.ItemDataRole.ToolTipRole
            )
        if is_built_in(model) and model != BUILT_IN:  # Only a set that it made leads here.
            self.choice.addItem(f"Earlier edition ({model})", model)
        self.choice.addItem("From a file…")
        self.choice.setCurrentIndex(max(self.choice.findData(current or model), 0))
        try:
            about = load_model(model).about if model != BUILT_IN else ""
        except CoughLabError as error:
            about = str(error)
        self.about.setText(f"{about} Not validated for clinical use.".strip())
