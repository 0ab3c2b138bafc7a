"""`coughlab demo`: open the window on a generated project."""

import argparse

from coughlab.cli.window import open_window


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """The demo takes none."""


def run(args: argparse.Namespace) -> int:
    return open_window([], demo=True)
