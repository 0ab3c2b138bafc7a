from coughlab.project.sets import covered


def test_one_key_finishes_a_recording_and_opens_the_next(editor, window):
    editor.press("D", "Shift+D", "Shift+D")
    assert editor.state.recording.name == "bed 2.wav"
    assert covered(window.session.project, editor.state.own_set.id) == {1, 2}


def test_a_search_that_hides_the_open_recording_leaves_a_way_on_and_back(editor):
    recordings = editor.inspect.recordings
    editor.press("PgDown", "Ctrl+F")
    editor.type("bed 0")
    assert recordings.unlisted.isVisible()
    editor.click_button("Show all", recordings)
    assert not recordings.unlisted.isVisible()
    assert [item.name for item in recordings.table.selected()] == ["bed 1.wav"]
    editor.press("Esc", "D")
    recordings.filter.setCurrentText("Not done")
    editor.wait(lambda: "1 done" in recordings.summary.text())
    recordings.filter.setCurrentText("New")
    assert recordings.unlisted.isVisible()
    editor.press("PgDown")
    assert editor.state.recording.name == "bed 2.wav"
