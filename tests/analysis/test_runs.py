from itertools import groupby, product

import numpy as np

from coughlab.analysis.runs import runs


def test_every_short_mask():
    for mask in (mask for size in range(7) for mask in product((False, True), repeat=size)):
        groups = groupby(range(len(mask)), mask.__getitem__)
        expected = [list(places) for value, places in groups if value]
        assert [list(range(len(mask)))[run] for run in runs(np.array(mask, bool))] == expected
