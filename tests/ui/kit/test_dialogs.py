import pytest
from PySide6.QtWidgets import QDialog, QWidget

from coughlab.ui.kit import dialogs
from coughlab.ui.kit.widgets import open_at


@pytest.mark.parametrize("share", [0.2, 0.9])
def test_a_form_is_shown_whole_even_if_it_needs_most_of_the_screen(user, window, share):
    room, form, sizes = window.screen().availableGeometry(), QWidget(), []
    form.setMinimumSize(room.size() * share)

    def look(dialog):
        sizes.extend([dialog.width(), dialog.rect().contains(form.geometry())])
        dialog.accept()

    with user.answering(look):
        assert dialogs.ask(window, "A form", form)
    assert sizes == [max(400, round(share * room.width()) + 24), True]


def test_a_window_opens_no_larger_than_the_screen(qtbot):
    qtbot.addWidget(dialog := QDialog())
    room = dialog.screen().availableGeometry()
    open_at(dialog, 300, 3 * room.height())
    assert dialog.width() == 300
    assert 0.9 * room.height() < dialog.height() < room.height()
