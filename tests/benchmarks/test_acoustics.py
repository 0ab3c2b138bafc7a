import time
from collections import Counter

import numpy as np
import parselmouth
import pytest

from coughlab.analysis.acoustics.features import ORDERS
from tests.support.voices import corpus_coughs, features_of


@pytest.fixture(scope="module")
def clips(corpus):
    return corpus_coughs(corpus)


def praat(samples, rate_hz, **formant_settings):
    sound = parselmouth.Sound(samples.astype(float), rate_hz)
    pitch = sound.to_pitch(pitch_floor=80, pitch_ceiling=800)
    return pitch, sound.to_formant_burg(**formant_settings)


def test_the_feature_table_is_faster_than_praats_pitch_and_formants(clips):
    # Burg at its defaults, and at our frame step, which leaves it less to do.
    sides = {
        "CoughLab": features_of,
        "Praat": praat,
        "Praat, 15 ms step": lambda *clip: praat(*clip, time_step=0.015),
    }
    best_s = {name: np.full(len(clips), np.inf) for name in sides}
    for _ in range(2):
        for place, clip in enumerate(clips):
            for name, work in sides.items():
                began = time.perf_counter()
                work(*clip)
                best_s[name][place] = min(best_s[name][place], time.perf_counter() - began)
    ours_s, *theirs_s = (times_s.sum() for times_s in best_s.values())
    print(f"\n{len(clips)} coughs")
    for name, times_s in best_s.items():
        print(f"{name}: {times_s.sum():.2f} s, {times_s.sum() / ours_s:.1f}x")
    assert ours_s < min(theirs_s)


def praat_formants_hz(formant):
    """Per frame, Praat's poles as it numbers them and by our rule; then the cough's medians."""
    numbered, narrowest = [], []
    for time_s in formant.xs():
        hertz = np.array([formant.get_value_at_time(n, time_s) for n in range(1, 8)])
        widths = np.array([formant.get_bandwidth_at_time(n, time_s) for n in range(1, 8)])
        numbered.append(hertz[:5])
        widths[~(hertz < 10_000)] = np.nan
        narrowest.append(np.sort(hertz[np.argsort(widths)[:5]]))
    return np.nanmedian(numbered, axis=0), np.nanmedian(narrowest, axis=0)


def print_agreement(name, ours, theirs):
    apart = np.abs(ours / theirs - 1)
    apart = apart[np.isfinite(apart)]
    print(
        f"{name}: {len(apart)} coughs, median difference {np.median(apart):.1%}, "
        f"within 5% {np.mean(apart <= 0.05):.0%}, within 10% {np.mean(apart <= 0.1):.0%}"
    )
    return np.median(apart)


def test_f0_agreement_with_praat(clips):
    ours = np.array([features_of(*clip).f0_hz for clip in clips], float)
    contours = [praat(*clip)[0].selected_array["frequency"] for clip in clips]
    theirs = np.array([np.median(f[f > 0]) if (f > 0).sum() >= 3 else np.nan for f in contours])
    we, they = np.isfinite(ours), np.isfinite(theirs)
    print(
        f"\nvoiced: both {sum(we & they)}, only here {sum(we & ~they)}, "
        f"only in Praat {sum(~we & they)}, neither {sum(~we & ~they)}"
    )
    assert print_agreement("F0", ours, theirs) < 0.15
    mostly = np.array([np.mean(f > 0) >= 0.5 for f in contours])
    print_agreement("F0, Praat voices half the frames", ours[mostly], theirs[mostly])
    octaves = np.log2(ours / theirs)[we & they]
    print(f"an octave apart, within 10%: {np.mean(np.abs(np.abs(octaves) - 1) < np.log2(1.1)):.0%}")
    near = [np.any(np.abs(f / f0_hz - 1) <= 0.05) for f, f0_hz in zip(contours, ours, strict=True)]
    print(f"within 5% of some frame of Praat's: {np.mean(np.array(near)[we & they]):.0%}")


@pytest.mark.filterwarnings("ignore:All-NaN")
def test_formant_agreement_with_praat(clips):
    ours = np.array([features_of(*clip).formants_hz for clip in clips], float)
    # 14 poles at 22,050 Hz, a 45 ms frame every 15 ms, and a pre-emphasis factor of 0.95.
    alike = {"time_step": 0.015, "max_number_of_formants": 7, "maximum_formant": 11_025}
    alike |= {"window_length": 0.045, "pre_emphasis_from": 180}
    theirs = np.array([praat_formants_hz(praat(*clip, **alike)[1]) for clip in clips])
    for kind, rule in enumerate(("as Praat numbers them", "five narrowest")):
        print(f"\n{rule}")
        apart = [print_agreement(f"F{n + 1}", ours[:, n], theirs[:, kind, n]) for n in range(5)]
    assert max(apart) < 0.1


def test_print_the_figures_of_the_corpus(clips):
    found = [features_of(*clip, sweep=True) for clip in clips]
    f0_hz = [each.f0_hz for each in found if each.voiced]
    both = np.array([(f.f0_hz, f.f0_lpc_hz) for f in found if f.voiced and f.voiced_lpc])
    snr_db = np.mean([each.snr_by_order_db for each in found], axis=0)
    print(f"\nvoiced {len(f0_hz) / len(found):.1%}; F0 {np.percentile(f0_hz, [5, 50, 95]).round()}")
    print(
        f"raw and predicted within 5%: {np.mean(np.abs(both[:, 1] / both[:, 0] - 1) <= 0.05):.1%}"
    )
    print("SNR by order:", {n: f"{snr_db[ORDERS.index(n)]:.2f}" for n in (5, 10, 14, 25)})
    print("by pre-processing:", np.mean([f.snr_by_preparation_db for f in found], axis=0).round(1))
    print("formants:", np.nanmean(np.array([f.formants_hz for f in found], float), axis=0).round())
    print("flagged:", dict(Counter(str(flag) for each in found for flag in each.flags)))
    rng = np.random.default_rng(0)
    for seconds in (0.08, 0.15, 0.25, 0.4):
        noises = 0.1 * rng.standard_normal((200, round(seconds * 22_050)))
        share = np.mean([features_of(noise).voiced for noise in noises])
        print(f"white noise, {seconds} s: {share:.0%} voiced")
    assert (np.diff(snr_db) > 0).all()
