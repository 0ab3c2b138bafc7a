"""Make the built-in model and its credits, or list the recordings of each part of the corpus."""

import argparse
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from coughlab.progress import Progress, unwatched
from coughlab.segmenters.learned.model import Model
from coughlab.training import recipe
from coughlab.training.calibration import calibrate
from coughlab.training.corpus import PARTS, Entry, corpus_sources, read_corpus
from coughlab.training.excerpts import cut_excerpts
from coughlab.weights import save_model

STEPS = 10_000
_NETWORKS = 2
_SEED = 0

_PREAMBLE = """\
The recordings behind CoughLab's built-in models

learned.npz and learned-2.npz were trained or calibrated on the recordings credited below, and
learned-1.npz on those of COUGHVID alone. They were mixed to mono, resampled, cut, and altered at
random for training. CoughLab holds none of the audio. The people named here do not endorse it.

Each heading names a GitHub repository or a Debian package. Each line under it gives a licence
and a credit as that source states them. The licences are at:

CC BY 3.0   https://creativecommons.org/licenses/by/3.0/
CC BY 4.0   https://creativecommons.org/licenses/by/4.0/
CC BY       one of those, as the recording's own page says
CC0         https://creativecommons.org/publicdomain/zero/1.0/
MIT         https://opensource.org/license/mit
"""


def make_model(entries: Sequence[Entry], *, steps: int, progress: Progress) -> Model:
    """Trained on the training part and calibrated on the validation part."""
    training, validation = (
        corpus_sources(entry for entry in entries if entry.part == part) for part in PARTS[:2]
    )
    model, _ = recipe.train(
        training, name="corpus", seed=_SEED, steps=steps, networks=_NETWORKS, progress=progress
    )
    unheard = cut_excerpts(validation, seed=_SEED, progress=unwatched)
    return replace(model, calibration=calibrate(model, unheard, seed=_SEED))


def credit_text(entries: Sequence[Entry]) -> str:
    lines = defaultdict(set)
    for entry in entries:
        if entry.part != "test":
            lines[entry.origin].add(f"  {entry.licence}: {entry.credit or 'no name given'}\n")
    sections = (f"\n{origin}\n{''.join(sorted(lines[origin]))}" for origin in sorted(lines))
    return _PREAMBLE + "".join(sections)


def write_lists(entries: Sequence[Entry], folder: Path) -> None:
    """`training.list`, `validation.list` and `test.list`: a file's name on each line."""
    for part in PARTS:
        names = (f"{entry.path.name}\n" for entry in entries if entry.part == part)
        (folder / f"{part}.list").write_text("".join(names), encoding="utf-8")


def main(words: Sequence[str] | None = None) -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("corpus", type=Path, help="the folder that holds coughvid and everyday")
    parser.add_argument("out", type=Path, help="the folder for learned.npz and CREDITS.txt")
    parser.add_argument("--steps", type=int, default=STEPS)
    parser.add_argument("--lists", action="store_true", help="only write the parts' lists there")
    args = parser.parse_args(words)
    entries = read_corpus(args.corpus)
    args.out.mkdir(parents=True, exist_ok=True)
    if args.lists:
        write_lists(entries, args.out)
        return
    model = make_model(entries, steps=args.steps, progress=_percentages())
    save_model(model, args.out / "learned.npz", overwrite=True)
    (args.out / "CREDITS.txt").write_text(credit_text(entries), encoding="utf-8", newline="\n")
    print(f"{model.about} Digest {model.digest}, {model.calibration}.")


def _percentages() -> Progress:
    shown: set[int] = set()

    def show(share: float) -> None:
        if (percent := int(100 * share)) not in shown:
            shown.add(percent)
            print(f"{percent}%", flush=True)

    return show


if __name__ == "__main__":
    main()
