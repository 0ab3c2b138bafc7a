import pytest

from coughlab.ui.timeline.view import Timeline


@pytest.fixture
def timeline(qtbot):
    view = Timeline()
    qtbot.addWidget(view)
    view.resize(918, 500)
    view.show()
    qtbot.waitExposed(view)
    return view
