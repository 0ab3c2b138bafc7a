from coughlab.ui.inspect.workspace import InspectWorkspace


def install(workspace: InspectWorkspace) -> None:
    pass
