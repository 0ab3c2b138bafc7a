"""`coughlab train`: a model for the learned method, from a folder of labelled recordings."""

import argparse
import os
from collections.abc import Callable, Mapping
from pathlib import Path

from coughlab.cli.label_options import add_label_options
from coughlab.cli.options import ProgressLine, add_channel
from coughlab.cli.output import complain, print_csv, warn
from coughlab.cli.table_options import table_choice, tell_readings
from coughlab.errors import CoughLabError
from coughlab.training import recipe
from coughlab.training.sources import folder_sources
from coughlab.training.validation import Accuracy, cross_validate, save_folds
from coughlab.weights import save_model

_COLUMNS = (
    "method", "detected", "matched", "reference", "precision", "recall", "f1",
    "false_without_coughs", "false_per_minute",
)  # fmt: skip


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.epilog = (
        "Each recording's coughs are in the label file beside it, and all else in it counts as"
        " not a cough. A folder with no label files has recordings without coughs. A recording"
        " without a label file among labelled ones is left out."
        " Use the result with: coughlab segment AUDIO --method learned --set model=FILE"
    )
    add = parser.add_argument
    add("folder", type=Path, metavar="FOLDER", help="recordings, in any subfolders")
    add(
        "--out", type=Path, required=True, metavar="FILE", help="the model to write, such as my.npz"
    )
    add("--overwrite", action="store_true", help="replace files that exist")
    add(
        "--seed", type=_whole(0), default=0, metavar="N", help="for all random choices (default: 0)"
    )
    add(
        "--folds",
        type=_whole(2),
        default=0,
        metavar="K",
        help="also train K times with a share of the recordings left out,"
        " and print every method's accuracy on those as CSV",
    )
    add("--keep-folds", type=Path, metavar="DIR", help="write each fold's model and files here")
    add(
        "--adapt",
        action="store_true",
        help="start from the built-in model: quicker, and better if labels are few",
    )
    add(
        "--steps",
        type=_whole(1),
        metavar="N",
        help=f"how long to train (default: {recipe.STEPS}, or {recipe.ADAPTING_STEPS} to adapt)",
    )
    add(
        "--unlabelled-empty",
        action="store_true",
        help="take every recording without a label file to hold no coughs",
    )
    add(
        "--untimed",
        type=Path,
        metavar="DIR",
        help="another folder, of short recordings that each hold a cough but have no label file",
    )
    add_channel(parser)
    add_label_options(parser)


def run(args: argparse.Namespace) -> int:
    _check_outputs(args)
    with ProgressLine("Reading labels") as line:
        found = folder_sources(
            args.folder,
            channel=args.channel,
            tier=args.tier,
            classes=args.classes,
            unlabelled_empty=args.unlabelled_empty,
            untimed=args.untimed,
            choice=table_choice(args),
            progress=line,
        )
    tell_readings(found.readings)
    for warning in found.warnings:
        warn(warning)
    for failure in found.failures:
        complain(failure)
    with ProgressLine("Training") as line:
        model, folds = recipe.train(
            found.sources,
            name=str(args.folder),
            seed=args.seed,
            folds=args.folds,
            steps=args.steps,
            adapt=args.adapt,
            progress=line,
        )
    save_model(model, args.out, overwrite=args.overwrite)
    complain(f"wrote {args.out}. {model.about}")
    if all(source.has_coughs for source in found.sources):
        warn("every recording holds coughs; add some without, or the model will mark other sounds")
    if args.keep_folds:
        save_folds(folds, args.keep_folds, overwrite=args.overwrite)
    if folds:
        with ProgressLine("Scoring") as line:
            table = cross_validate(folds, progress=line)
        _print(table)
    return 1 if found.failures else 0


def _check_outputs(args: argparse.Namespace) -> None:
    """Now, and not after minutes of training."""
    paths = [args.out]
    if args.keep_folds:
        if not args.folds:
            raise CoughLabError("--keep-folds needs --folds")
        args.keep_folds.mkdir(parents=True, exist_ok=True)
        paths += [args.keep_folds / "folds.json", *args.keep_folds.glob("fold-*.npz")]
    for path in paths:
        if path.is_dir():
            raise CoughLabError(f"{path}: is a folder")
        if os.path.lexists(path) and not args.overwrite:
            raise CoughLabError(f"{path}: already exists; --overwrite replaces it")
        if not (path.parent.is_dir() and os.access(path.parent, os.W_OK)):
            raise CoughLabError(f"{path}: cannot be written: its folder is missing or read-only")


def _print(table: Mapping[str, Accuracy]) -> None:
    print_csv([_COLUMNS])
    for name, accuracy in table.items():
        score = accuracy.score
        figures = (
            score.detected, score.matched, score.reference, score.precision, score.recall,
            score.f1, accuracy.false, accuracy.false_per_minute,
        )  # fmt: skip
        print_csv([[name, *("" if value is None else round(value, 4) for value in figures)]])


def _whole(least: int) -> Callable[[str], int]:
    def parse(text: str) -> int:
        if not text.isdecimal() or not least <= int(text) < 2**32:
            raise argparse.ArgumentTypeError(f"must be a whole number from {least}, not {text!r}")
        return int(text)

    return parse
