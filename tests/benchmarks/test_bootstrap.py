"""How often kappa's 95% interval holds the true value, in simulated studies."""

import pytest

from coughlab.stats.agreement import gather, summarise
from coughlab.stats.bootstrap import resample_set
from tests.support.ratings import simulated

STUDIES = 300


@pytest.fixture(scope="module")
def true_kappa():
    return summarise(simulated(999, recordings=8000))["s"].fleiss_kappa


@pytest.mark.parametrize(("recordings", "least"), [(5, 0.8), (16, 0.9), (50, 0.92)])
def test_coverage(true_kappa, recordings, least):
    studies = (gather(simulated(seed, recordings=recordings))["s"] for seed in range(STUDIES))
    intervals = [resample_set(clips).fleiss_kappa_bootstrap_95 for clips in studies]
    held = sum(low <= true_kappa <= high for low, high in intervals) / STUDIES
    print(f"\n{recordings} recordings: {held:.0%} of intervals hold the true kappa")
    assert held >= least
