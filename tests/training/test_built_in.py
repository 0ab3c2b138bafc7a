"""The corpus's parts, the calibration and the credits."""

import hashlib
from collections import defaultdict

import numpy as np
import pytest

from coughlab.segmenters.learned.model import Model
from coughlab.sound import ArraySound, Span
from coughlab.system.folders import resource
from coughlab.training.built_in import credit_text, main
from coughlab.training.calibration import Verdict, fitted, judged
from coughlab.training.corpus import read_corpus
from tests.support.models import loudness_weights, noise_bursts


def test_no_group_is_in_two_parts_and_some_sources_are_wholly_unheard(corpus):
    by_group, by_origin = defaultdict(set), defaultdict(set)
    for entry in read_corpus(corpus):
        by_group[entry.group].add(entry.part)
        by_origin[entry.origin].add(entry.part)
    assert {len(parts) for parts in by_group.values()} == {1}
    assert list(by_origin.values()).count({"test"}) >= 5


def test_the_test_part_stays_what_it_was_before_any_tuning(corpus, tmp_path):
    main([str(corpus), str(tmp_path), "--lists"])
    names = (tmp_path / "test.list").read_text().encode()
    assert hashlib.sha256(names).hexdigest()[:12] == "06bf5fcc247e"


def test_everything_that_the_model_heard_is_credited(corpus):
    entries = read_corpus(corpus)
    shipped = resource("model/CREDITS.txt").read_text(encoding="utf-8")
    assert shipped == credit_text(entries)
    assert all(entry.credit in shipped for entry in entries if entry.part != "test")


def test_calibration_finds_the_line_that_made_simulated_verdicts():
    rng = np.random.default_rng(0)
    log_odds = rng.uniform(-4, 8, 20_000)
    beside = rng.random(len(log_odds))
    right = rng.random(len(log_odds)) < 1 / (1 + np.exp(2 - 0.7 * log_odds - beside))
    verdicts = list(map(Verdict, 1 / (1 + np.exp(-log_odds)), beside, right))
    assert fitted(verdicts) == pytest.approx((0.7, -2, 1), abs=0.1)
    doubled = fitted([it._replace(weight=1.0 + it.right) for it in verdicts])
    assert doubled == pytest.approx((0.7, -2 + np.log(2), 1), abs=0.1)


def test_a_candidate_is_right_if_it_lies_in_a_cough():
    sound = ArraySound(noise_bursts(8000, 4, (1, 1.4, 0.9), (1.6, 1.8, 0.9), (3, 3.3, 0.9)), 8000)
    verdicts = judged(sound, [Span(8000, 14_400)], Model([loudness_weights()]))
    assert [it.right for it in verdicts] == [True, True, False]
