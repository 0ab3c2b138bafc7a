"""Simulated ratings."""

import numpy as np

from coughlab.stats.agreement import Rating


def simulated(seed, *, recordings=25, clips=6, raters=4, missing=0.0, name="s", named=True):
    """Ratings whose clips resemble the others of their recording."""
    rng = np.random.default_rng(seed)
    return [
        Rating(name, f"{r}-{c}", f"Rater {k}", int(rng.random() < p), f"rec{r}" if named else None)
        for r, share in enumerate(rng.beta(0.6, 0.5, recordings))
        for c, p in enumerate(np.where(rng.random(clips) < share, 0.88, 0.15))
        for k in range(raters)
        if rng.random() >= missing
    ]
