"""Flags that say which labels of a file are coughs."""

import argparse
from pathlib import Path

from coughlab.audio.file import AudioFile
from coughlab.cli.output import warn
from coughlab.project.labels.files import cough_spans
from coughlab.sound import Span


def add_label_options(parser: argparse.ArgumentParser) -> None:
    """`args.tier` and `args.classes`, as `cough_spans` takes them."""
    parser.add_argument("--tier", metavar="NAME", help="use only this tier of the label file")
    parser.add_argument(
        "--label",
        action="append",
        dest="classes",
        metavar="TEXT",
        help="a label that means a cough, in any letter case; can be repeated"
        " (default: 'cough' or, in a file without that word, a blank)",
    )
    parser.add_argument(
        "--all-labels",
        action="append_const",
        const="*",
        dest="classes",
        help="take every label as a cough",
    )


def chosen_coughs(
    args: argparse.Namespace, label_path: Path, audio: AudioFile, *, fit: bool = True
) -> list[Span]:
    """The coughs that the flags choose. Warnings go to standard error."""
    spans, warnings = cough_spans(label_path, audio, tier=args.tier, classes=args.classes, fit=fit)
    for warning in warnings:
        warn(warning)
    return spans
