"""How tracks share the height."""

from collections.abc import Sequence

from coughlab.ui.timeline.track import Track

GAP = 1
_LEAST_PER_WEIGHT = 24


def least_height(tracks: Sequence[Track]) -> int:
    """The height below which fixed tracks have to shrink."""
    return sum((track.fixed_height or track.weight * _LEAST_PER_WEIGHT) + GAP for track in tracks)


def stack(tracks: Sequence[Track], height: float) -> list[tuple[int, int]]:
    """The top and the height of each track, with a gap below each."""
    gaps, least = GAP * len(tracks), least_height(tracks)
    squeeze = min(max(height - gaps, 1) / (least - gaps), 1)
    weights = sum(track.weight for track in tracks if not track.fixed_height)
    per_weight = _LEAST_PER_WEIGHT + max(height - least, 0) / max(weights, 1)
    places, edge = [], 0.0
    for track in tracks:
        top = round(edge)
        edge += squeeze * (track.fixed_height or track.weight * per_weight) + GAP
        places.append((top, max(round(edge) - top - GAP, 1)))
    return places
