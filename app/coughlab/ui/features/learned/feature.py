"""Add the learned method's commands and controls to Inspect."""

from PySide6.QtWidgets import QWidget

from coughlab.ui.features.segmenting.feature import SegmentingFeature
from coughlab.ui.inspect.commands import menu_group
from coughlab.ui.inspect.workspace import InspectWorkspace


class LearnedFeature:
    def __init__(self, workspace: InspectWorkspace) -> None:
        self._workspace, self._session = workspace, workspace.session
        self._panel = workspace.feature(SegmentingFeature).panel
        shown = workspace.state.has_recording
        add = menu_group(self._session, "Segments", group=0).add
        tip = "Use a model that you or a colleague trained"
        add("learned.model", "Choose a model…", self._choose, "Ctrl+U", tip)
        tip = "Teach the learned method with the coughs that you have marked"
        add("learned.train", "Train a model…", self._train, "Ctrl+Shift+T", tip, shown)
        self._panel.add_to_method("learned", self._controls)

    def _controls(self) -> QWidget:
        from coughlab.ui.features.learned.models import ModelControls

        return ModelControls(self._session, self._panel.forms["learned"])

    def _choose(self) -> None:
        from coughlab.ui.features.learned.models import ask_for_model

        self._panel.show_method("learned")
        ask_for_model(self._session, self._panel.forms["learned"])

    def _train(self) -> None:
        from coughlab.ui.features.learned.training import ask_and_train

        ask_and_train(self._workspace)
