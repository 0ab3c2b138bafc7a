"""The Study commands that work from any workspace, and lead to Listen."""

from collections.abc import Callable
from typing import TYPE_CHECKING

from coughlab.ui.kit.actions import MenuGroup
from coughlab.ui.session import Session

if TYPE_CHECKING:
    from coughlab.ui.features.studies.study_commands import StudyCommands
    from coughlab.ui.features.studies.workspace import ListenWorkspace


def add_study_commands(session: Session, listen: Callable[[], "ListenWorkspace"]) -> None:
    """Listen has buttons for these, and may show before the features are installed."""

    def studies() -> "StudyCommands":
        session.workspace_wanted.emit("Listen")
        return listen().studies

    add = MenuGroup(session.actions, "Study", group=0).add
    tip = "Choose sets, recordings, a sample, hidden repeats and practice clips"
    add("study.new", "New &study…", lambda: studies().design(), "Ctrl+T", tip)
    tip = "Write what raters read first, and give them examples of your own"
    add("study.guide", "&Instructions for raters…", lambda: studies().edit_guide(), tip=tip)
    tip = "Write one blind page or file for each rater who works on another computer"
    add("study.export", "E&xport rater files…", lambda: studies().export(), "Ctrl+Shift+X", tip)
    tip = "Add the answers from files that came back. It is safe to do this twice"
    add("study.merge", "&Merge rater files…", lambda: studies().merge(), "Ctrl+Shift+M", tip)
