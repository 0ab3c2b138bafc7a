"""The recording list at 30,000 files and 150,000 segments."""

import time
from itertools import cycle

from PySide6.QtCore import Qt

from coughlab.project.segments import Segment, add_segments
from tests.support.projects import project_of_bursts
from tests.ui.conftest import speaker, user, window  # noqa: F401

COUNT = 30_000


def test_the_list_answers_within_a_tenth_of_a_second(user, tmp_path):  # noqa: F811
    with project_of_bursts(tmp_path) as project:
        project.write_many(
            "INSERT INTO recordings"
            " (name, path, relative_path, fingerprint, rate_hz, frames, channels)"
            " SELECT ?1, ?1, relative_path, fingerprint, rate_hz, frames, channels"
            " FROM recordings WHERE id = 1",
            ((f"patient {number}.wav",) for number in range(COUNT - 2)),
        )
        add_segments(
            project, (Segment(1, 1 + n % COUNT, n // 9, n // 9 + 99) for n in range(150_000))
        )
    user.open(project.path)
    listing = user.inspect.recordings
    orders = cycle(Qt.SortOrder)
    steps = {
        "search": lambda: (listing.search.setText("12"), listing.search.clear()),
        "next recording": lambda: user.press("PgDown"),
        "mark a cough": lambda: user.press("M"),
        "sort": lambda: listing.table.sortByColumn(1, next(orders)),
    }
    taken = {}
    for name, step in steps.items():
        times = []
        for _ in range(5):
            began = time.perf_counter()
            step()
            listing.repaint()
            times.append(time.perf_counter() - began)
            user.settle()
        taken[name] = sorted(times)[2]
    print("\n" + "; ".join(f"{name} {1000 * took:.0f} ms" for name, took in taken.items()))
    assert max(taken.values()) < 0.1
