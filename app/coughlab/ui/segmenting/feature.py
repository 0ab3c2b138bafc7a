"""Add the segmenter panel to Inspect."""

from coughlab.ui.inspect.workspace import InspectWorkspace
from coughlab.ui.segmenting.panel import SegmenterPanel


def install(workspace: InspectWorkspace) -> SegmenterPanel:
    panel = SegmenterPanel(workspace)
    workspace.add_panel("Find", "Find coughs automatically", lambda: panel)
    return panel
