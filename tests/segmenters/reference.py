"""The definitions as plain loops: slow, easy to check by eye, and independent of the product."""

import math


def comparator(power, low, high, pause):
    spans, start, quiet = [], None, 0
    for index, value in enumerate(power):
        if start is None:
            if value > high:
                void = spans and index + 1 < len(power) and power[index + 1] < low
                if not void:
                    start, quiet = index, 0
        elif value < low:
            quiet += 1
            if quiet == pause:
                spans.append((start, index + 1))
                start = None
        else:
            quiet = 0
    if start is not None:
        spans.append((start, len(power)))
    return spans


def hysteresis(samples, settings):
    """For samples that are already at `settings.rate_hz`."""
    peak = max(map(abs, samples), default=0)
    if not peak:
        return []
    power = [(sample / peak if settings.normalise else sample) ** 2 for sample in samples]
    level = math.sqrt(sum(power) / len(power))
    pause = round(settings.tolerance_s * settings.rate_hz) + 1
    padding = round(settings.padding_s * settings.rate_hz)
    spans = comparator(power, settings.low_factor * level, settings.high_factor * level, pause)
    return [
        (max(0, start - padding), min(len(samples), end + padding))
        for start, end in spans
        if end - start > round(settings.min_duration_s * settings.rate_hz)
    ]


def frame_levels(samples, frame, hop):
    levels = []
    for centre in range(0, len(samples) + 1, hop):
        first = centre - frame // 2
        inside = samples[max(0, first) : first + frame]
        levels.append(math.sqrt(sum(sample**2 for sample in inside) / frame))
    return levels


def first_and_last_of_runs(flags):
    flags = [False, *flags, False]
    firsts = [k - 1 for k in range(1, len(flags)) if flags[k] and not flags[k - 1]]
    lasts = [k - 2 for k in range(1, len(flags)) if flags[k - 1] and not flags[k]]
    return zip(firsts, lasts, strict=True)


def rms(samples, rate_hz, settings):
    frame = round(settings.frame_samples * rate_hz / 48_000)
    hop = round(settings.hop_samples * rate_hz / 48_000)
    levels = frame_levels(samples, frame, hop)
    least, greatest = min(levels), max(levels)
    if len(set(samples)) < 2 or least == greatest:
        return []
    loud = [(level - least) / (greatest - least) > settings.threshold for level in levels]
    spans = []
    for i, j in first_and_last_of_runs(loud):
        start = max(0, (i - settings.padding_frames) * hop)
        end = min(len(samples), (j + settings.padding_frames) * hop)
        if settings.min_duration_s <= (end - start) / rate_hz <= settings.max_duration_s:
            spans.append((start, end))
    return spans


def silence(samples, rate_hz, settings):
    """Without joining or padding."""
    if len(set(samples)) < 2:
        return []
    hop = round(settings.hop_s * rate_hz)
    levels = frame_levels(samples, round(settings.frame_s * rate_hz), hop)
    loudest = max(levels)
    loud = [level > 0 and 20 * math.log10(loudest / level) < settings.range_db for level in levels]
    spans = [(i * hop, min(len(samples), (j + 1) * hop)) for i, j in first_and_last_of_runs(loud)]
    return [(a, b) for a, b in spans if (b - a) / rate_hz >= settings.min_duration_s]
