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


def test_an_unexpected_exception_is_one_line_and_is_logged(cli, monkeypatch, home):
    monkeypatch.setattr("coughlab.cli.info.run", lambda args: 1 / 0)
    status, _, errors = cli("info", "a.wav")
    log = home / "logs" / "coughlab.log"
    assert (status, errors.count("\n"), str(log) in errors) == (1, 1, True)
    assert "ZeroDivisionError" in log.read_text()
