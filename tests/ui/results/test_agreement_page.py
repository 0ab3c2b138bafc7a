import pytest
from PySide6.QtCore import Qt

from coughlab.palette import set_colour
from coughlab.project.studies.design import create_study
from coughlab.ui.results import agreement
from tests.support.studies import add_set, rate, write_noise


@pytest.fixture
def project(qtbot, window, tmp_path):
    audio = write_noise(tmp_path / "a.wav")
    window.open_paths([audio])
    qtbot.waitUntil(lambda: bool(window.session and window.session.recordings))
    add_set(window.session.project, audio, "<b>drawn", 6)
    return window.session.project


@pytest.fixture
def page(qtbot, window, project):
    window.show_workspace("Results")
    shown = window.workspace("Results").page("Listening study")
    qtbot.waitUntil(shown.empty.isVisible)
    return shown


def wait_for_answers(qtbot, page, count):
    qtbot.waitUntil(lambda: page.summary.text().endswith(f" {count} answers"))
    return dict(zip(*page.table.text(), strict=True))


def test_without_ratings_it_points_to_listen(qtbot, window, page):
    qtbot.mouseClick(page.go, Qt.MouseButton.LeftButton)
    assert window.workspace("Listen").isVisible()


def test_figures_follow_the_stored_answers(qtbot, project, page, tmp_path):
    study = create_study(project)
    rate(project, study, "Rater A", "11011")
    shown = wait_for_answers(qtbot, page, 5)
    assert (shown["Precision"], shown["Kappa"]) == ("80.0%", "–")
    assert "Kappa needs at least two raters" in page.notes.text()
    rate(project, study, "Rater B", "1100")
    # Observed agreement 3/4 and chance 34/64 give a kappa of 7/15.
    assert wait_for_answers(qtbot, page, 9) == {
        "Segment set": "<b>drawn",
        "Clips": "6",
        "Rated": "5",
        "Raters": "2",
        "Single": "3",
        "Not single": "1",
        "Ties": "1",
        "Precision": "75.0%",
        "95% interval": "30.1% to 95.4%",
        "Kappa": "0.467",
        "Band": "moderate",
        "Kappa clips": "4",
    }
    assert "Kappa leaves out 1 clip" in page.notes.text()
    add_set(project, tmp_path / "a.wav", "later", 2)
    qtbot.waitUntil(lambda: "Not in this study: 2 segments" in page.notes.text())


def test_a_negative_kappa_stays_on_the_plot(qtbot, project, page):
    study = create_study(project)
    rate(project, study, "Rater A", "10")
    rate(project, study, "Rater B", "01")
    assert wait_for_answers(qtbot, page, 4)["Kappa"] == "-1.000"
    colour = set_colour(page.table.rows[0].set.colour)
    image = page.kappa.grab().toImage()
    pixels = ((x, y) for x in range(image.width() // 2) for y in range(image.height()))
    assert any(image.pixelColor(x, y).name() == colour for x, y in pixels)


def test_nothing_is_computed_out_of_sight(qtbot, window, project, page, monkeypatch):
    calls, real = [], agreement.study_results
    monkeypatch.setattr(agreement, "study_results", lambda *a: calls.append(a) or real(*a))
    window.show_workspace("Inspect")
    rate(project, create_study(project), "Rater A", "11")
    qtbot.wait(300)
    assert not calls
    window.show_workspace("Results")
    assert wait_for_answers(qtbot, page, 2)["Single"] == "2"
