"""What the gallery says about how far a sitting has come."""

from coughlab.project.review.sitting import Sitting
from coughlab.stats.estimate import FEWEST_DRAWS
from coughlab.wording import counted

_LIMIT = "The count cannot include coughs for which there was no candidate."


def headline(sitting: Sitting) -> str:
    if not (sitting.sample and sitting.waiting):
        return counted(sitting.coughs, "cough") + ", if the rest are right" * bool(sitting.waiting)
    if estimate := sitting.sample.estimate():
        return f"Estimate: {estimate.brief()}"
    return f"The first estimate comes after {FEWEST_DRAWS} decisions"


def progress(sitting: Sitting) -> str:
    if sitting.sample and sitting.waiting:
        return f"{sitting.sample.drawn:,} of {len(sitting.tiles):,} judged, in random order"
    done = f"{len(sitting.tiles) - sitting.waiting:,} of {len(sitting.tiles):,} decided"
    if not sitting.waiting:
        return done
    minutes = round(sitting.left_s / 60)
    return f"{done}, {f'about {minutes:,} min' if minutes else 'under a minute'} left"


def advice(sitting: Sitting) -> str:
    tiles = [sitting.tiles[place] for place in sitting.page]
    if not tiles:
        return ""
    if sitting.sample:
        return f"Correct what is wrong, then confirm. Stop when it is precise enough. {_LIMIT}"
    if any(tile.waiting and not tile.segments for tile in tiles):
        return "Faint sounds count only if you say so: press the number of coughs that you hear."
    return "Listen, correct what is wrong, then confirm. The arrows or a click go back to a sound."


def farewell(sitting: Sitting) -> str:
    state = "Every candidate is decided" if sitting.tiles else "There is nothing to review"
    return f"{state}.\n{_LIMIT}"
