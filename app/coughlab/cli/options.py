"""Flags that several commands share, and the progress line."""

import argparse
import shutil
import sys
import textwrap
import time
from collections.abc import Iterable, Mapping
from typing import Self, TypeVar

from coughlab.errors import CoughLabError
from coughlab.segmenters.protocol import Segmenter
from coughlab.segmenters.registry import METHODS, segmenter
from coughlab.settings import Settings, Spec, Value

S = TypeVar("S", bound=Settings)

_REDRAW_EVERY_S = 0.2


def add_method(parser: argparse.ArgumentParser) -> None:
    """`--method` and its `--set`; `chosen_method` reads them."""
    parser.add_argument("--method", required=True, choices=METHODS, help="how to find coughs")
    add_settings(parser, {name: segmenter(name).settings_type for name in METHODS})


def chosen_method(args: argparse.Namespace) -> tuple[Segmenter, Settings]:
    method = segmenter(args.method)
    return method, chosen_settings(args, method.settings_type)


def add_settings(parser: argparse.ArgumentParser, kinds: Mapping[str, type[Settings]]) -> None:
    """`--set NAME=VALUE`, with each of `kinds` listed under its name in `--help`."""
    parser.add_argument(
        "--set",
        action="append",
        default=[],
        metavar="NAME=VALUE",
        dest="assignments",
        help="change one of the settings below; can be repeated",
    )
    parser.formatter_class = argparse.RawDescriptionHelpFormatter
    parser.epilog = "\n\n".join(
        "\n".join([f"settings of {name}, with their defaults:", *_listing(kind)])
        for name, kind in kinds.items()
    )


def chosen_settings(args: argparse.Namespace, kind: type[S]) -> S:
    """`kind` as `--set` changed it."""
    return kind.from_values(assigned(args))


def assigned(args: argparse.Namespace) -> dict[str, str]:
    """What `--set` gave. The last value given for a name counts."""
    values = {}
    for assignment in args.assignments:
        name, equals, value = assignment.partition("=")
        if not equals:
            raise CoughLabError(f"--set needs NAME=VALUE, not {assignment!r}")
        values[name.strip().replace("-", "_")] = value.strip()
    return values


def _listing(kind: type[Settings]) -> Iterable[str]:
    width = max(40, min(100, shutil.get_terminal_size().columns - 2))
    for name, spec in kind.specs().items():
        yield f"  {name}={_spelled(spec.default)}  ({_allowed(spec)})"
        yield textwrap.indent(textwrap.fill(spec.help, width - 6), " " * 6)


def _allowed(spec: Spec) -> str:
    if isinstance(spec.default, bool):
        return "true or false"
    if spec.choices:
        return f"{', '.join(map(_spelled, spec.choices))} {spec.unit}".strip()
    if isinstance(spec.default, str):
        return "text"
    limits = f"{spec.minimum:g} to {spec.maximum:g} {spec.unit}".strip()
    return f"{limits}; 0 means {spec.zero_means}" if spec.zero_means else limits


def _spelled(value: Value) -> str:
    if isinstance(value, bool):
        return str(value).lower()
    return f"{value:g}" if isinstance(value, float) else str(value)


def add_channel(parser: argparse.ArgumentParser) -> None:
    """`--channel N`, counted from 1. `args.channel` counts from 0, and is None for the average."""
    parser.add_argument(
        "--channel",
        type=_channel_index,
        metavar="N",
        help="use only this channel, counted from 1 (default: the average of all)",
    )


def _channel_index(text: str) -> int:
    if not text.isdecimal() or int(text) < 1:
        raise argparse.ArgumentTypeError(f"channels are counted from 1, so {text!r} is not one")
    return int(text) - 1


class ProgressLine:
    """A `Progress` shown on standard error, if that is a terminal and the work takes a while.

    Use it in a `with` block, and call `clear` before printing anything else.
    """

    def __init__(self, title: str) -> None:
        self._title = title
        self._on_terminal = sys.stderr.isatty()
        self._drawn_at_s = time.monotonic()
        self._width = 0

    def __call__(self, share: float) -> None:
        if self._on_terminal and time.monotonic() - self._drawn_at_s >= _REDRAW_EVERY_S:
            line = f"{self._title} {share:4.0%}"
            print(f"\r{line}", end="", file=sys.stderr, flush=True)
            self._drawn_at_s, self._width = time.monotonic(), len(line)

    def clear(self) -> None:
        if self._width:
            print(f"\r{' ' * self._width}\r", end="", file=sys.stderr, flush=True)
            self._width = 0

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *error: object) -> None:
        self.clear()
