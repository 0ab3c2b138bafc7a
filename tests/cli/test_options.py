import argparse
import sys

import pytest

from coughlab.cli import options
from coughlab.errors import CoughLabError
from coughlab.segmenters.registry import METHODS, segmenter


@pytest.fixture
def parser():
    parser = argparse.ArgumentParser()
    options.add_method(parser)
    options.add_channel(parser)
    return parser


def settings_of(parser, *assignments):
    words = [word for each in assignments for word in ("--set", each)]
    return options.chosen_method(parser.parse_args(["--method", "hysteresis", *words]))[1]


def test_settings_are_typed_and_the_last_value_counts(parser):
    chosen = settings_of(parser, "padding_s=1", "normalise=yes", "padding-s = 0.5")
    assert (chosen.padding_s, chosen.normalise, chosen.high_factor) == (0.5, True, 2)


@pytest.mark.parametrize(
    ("assignment", "message"),
    [
        ("padding_s", "needs NAME=VALUE"),
        ("threshold=0.1", "unknown setting 'threshold'; choose from high_factor"),
        ("padding_s=-1", "between 0 and 10 s"),
        ("padding_s=nan", "must be a number"),
    ],
)
def test_a_bad_setting_says_what_is_allowed(parser, assignment, message):
    with pytest.raises(CoughLabError, match=message):
        settings_of(parser, assignment)


def test_help_lists_every_setting_with_a_default_that_can_be_typed_back(parser):
    sections = parser.format_help().split("settings of ")[1:]
    for name, section in zip(METHODS, sections, strict=True):
        kind = segmenter(name).settings_type
        listed = dict(line.split()[0].split("=") for line in section.splitlines() if "=" in line)
        assert listed.keys() == kind.specs().keys()
        assert kind.from_values(listed) == kind()


@pytest.mark.parametrize("text", ["0", "-1", "left", "1.5"])
def test_channels_count_from_one(parser, capsys, text):
    assert parser.parse_args(["--method", "rms", "--channel", "1"]).channel == 0
    with pytest.raises(SystemExit):
        parser.parse_args(["--method", "rms", "--channel", text])
    assert "counted from 1" in capsys.readouterr().err


@pytest.mark.parametrize(("terminal", "shown"), [(True, "\rWork  50%\r         \r"), (False, "")])
def test_progress_shows_only_on_a_terminal_and_is_wiped(capsys, monkeypatch, terminal, shown):
    monkeypatch.setattr(sys.stderr, "isatty", lambda: terminal)
    monkeypatch.setattr(options, "_REDRAW_EVERY_S", 0)
    with options.ProgressLine("Work") as line:
        line(0.5)
    assert capsys.readouterr() == ("", shown)
