"""The features and the network, against plain loops in double precision."""

import numpy as np
import pytest

from coughlab.segmenters.learned._scan import scan
from coughlab.segmenters.learned.features import features, mel_power
from coughlab.segmenters.learned.network import CONTEXT, logits
from coughlab.sound import ArraySound
from tests.support.models import random_weights


def plain_mel_power(samples):
    times, bins_hz = np.arange(256), np.arange(129) * 8000 / 256
    transform = np.exp(-2j * np.pi * np.outer(bins_hz, times) / 8000)
    mels = np.linspace(*(2595 * np.log10(1 + hz / 700) for hz in (60, 3700)), 42)
    hz = 700 * (10 ** (mels / 2595) - 1)
    bank = [
        np.minimum((bins_hz - low) / (top - low), (high - bins_hz) / (high - top)).clip(0)
        for low, top, high in zip(hz, hz[1:], hz[2:], strict=False)
    ]
    window = np.sin(np.pi * times / 256) ** 2
    starts = range(0, len(samples) - 255, 80)
    return np.array(
        [bank @ abs(transform @ (window * samples[at : at + 256])) ** 2 for at in starts]
    )


def plain_logits(weights, cells):
    for stage, stride in enumerate((2, 1, 1)):
        kernel, bias = weights[f"stage{stage}"], weights[f"stage{stage}_bias"]
        frames, bands = kernel.shape[:2]
        out = np.zeros(((len(cells) - frames) // stride + 1, cells.shape[1] // 2, len(bias)))
        for band, ahead, up in np.ndindex(out.shape[1], frames, bands):
            if 0 <= (heard := 2 * band + up - bands // 2) < cells.shape[1]:
                for step in range(len(out)):
                    out[step, band] += cells[step * stride + ahead, heard] @ kernel[ahead, up]
        cells = np.maximum(out + bias, 0)
    steps = [np.maximum(row.ravel() @ weights["join"] + weights["join_bias"], 0) for row in cells]
    for block, gap in enumerate((1, 2, 4, 8, 16, 1, 2, 4)):
        kernel, bias = weights[f"block{block}"], weights[f"block{block}_bias"]
        steps = [
            steps[at]
            + np.maximum(bias + sum(steps[at + k * gap] @ kernel[k + 1] for k in (-1, 0, 1)), 0)
            for at in range(gap, len(steps) - gap)
        ]
    answers = [step @ weights["head"] + weights["head_bias"] for step in steps]
    return np.array([pair for four in answers for pair in (four[:2], four[2:])])


def test_mel_power_is_that_of_a_plain_fourier_transform():
    samples = np.random.default_rng(0).standard_normal(42_000, np.float32)
    np.testing.assert_allclose(mel_power(samples), plain_mel_power(samples), rtol=2e-3)


def test_features_follow_their_formula():
    power = np.exp(np.random.default_rng(0).normal(0, 4, (600, 40))).astype("f4")
    total = power.sum(axis=1)
    level = np.array(
        [
            np.log(power[at] / total[at - 200 : at + 201].max() + 1e-7) / 4 + 2
            for at in range(236, 365)
        ]
    )
    expected = np.stack([level[64], 1.5 * (level[64] - level.mean(axis=0))], axis=-1)
    np.testing.assert_allclose(features(power)[300], expected, atol=1e-4)
    np.testing.assert_allclose(features(power * 1e-6)[300], expected, atol=1e-4)


@pytest.mark.parametrize("frames", [2, 14])
def test_the_network_is_that_of_plain_loops(frames):
    weights = random_weights()
    cells = np.random.default_rng(1).standard_normal((frames + 2 * CONTEXT, 40, 2), np.float32)
    expected = plain_logits(weights, cells.astype(float))
    assert expected.shape == (frames, 2)
    assert expected.std() > 0.5
    np.testing.assert_allclose(logits(weights, cells), expected, atol=1e-3)


@pytest.mark.parametrize("count", [480_000, 480_001, 480_170, 965_077])
def test_the_stream_gives_what_one_pass_over_everything_gives(count):
    swell = 1.05 + np.sin(np.arange(count) / 700)
    samples = (np.random.default_rng(2).standard_normal(count) * swell).astype("f4")
    networks, frames, margin = [random_weights(0), random_weights(1)], -(-count // 80), 400
    power = np.pad(mel_power(np.pad(samples, (88, 88 + 79))), ((margin, margin), (0, 0)))
    cells = features(power)[margin - CONTEXT : margin + frames + frames % 2 + CONTEXT]
    expected = sum(0.5 / (1 + np.exp(-logits(each, cells)[:frames])) for each in networks)
    pieces = scan(ArraySound(samples, 8000), networks, block_frames=50_001, progress=lambda _: None)
    np.testing.assert_allclose(np.concatenate(list(pieces)), expected, atol=2e-3)
