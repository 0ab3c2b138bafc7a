"""Results go to standard output; everything else goes to standard error."""

import csv
import json
import sys
from collections.abc import Iterable, Sequence


def complain(message: str) -> None:
    print(f"coughlab: {message}", file=sys.stderr)


def warn(message: str) -> None:
    complain(f"warning: {message}")


def print_csv(rows: Iterable[Sequence[object]]) -> None:
    csv.writer(sys.stdout, lineterminator="\n").writerows(rows)
    sys.stdout.flush()


def print_json(value: object) -> None:
    print(json.dumps(value, indent=2, allow_nan=False), flush=True)
