import pytest


def test_a_wrong_flag_gets_one_line(cli, capsys):
    with pytest.raises(SystemExit, match="2"):
        cli("segment", "a.wav", "--method", "magic")
    (line,) = capsys.readouterr().err.splitlines()
    assert "'magic'" in line


def test_a_mistyped_command_opens_no_window(cli):
    assert cli("segmnt", "a.wav") == (
        1,
        "",
        "coughlab: segmnt: no such file, folder or command (see --help)\n",
    )
