"""The settings of the waveform and the spectrogram."""

from PySide6.QtWidgets import QWidget

from coughlab.ui.kit.preferences import recall_settings, remember
from coughlab.ui.kit.settings_form import SettingsForm
from coughlab.ui.kit.widgets import button, column, row
from coughlab.ui.timeline.display import DisplaySettings
from coughlab.ui.timeline.view import Timeline


class DisplayPanel(QWidget):
    def __init__(self, timeline: Timeline) -> None:
        super().__init__()
        self.form = SettingsForm(recall_settings("display", DisplaySettings))
        self._extras = column()
        reset = button("Reset", self.form.reset, "Go back to the default display")
        self.setLayout(column(self.form, self._extras, row(reset, None), None, margin=8))
        timeline.set_display(self.form.settings)
        self.form.changed.connect(timeline.set_display)
        self.form.changed.connect(lambda settings: remember("display", settings.values()))

    def add(self, widget: QWidget) -> None:
        self._extras.addWidget(widget)
