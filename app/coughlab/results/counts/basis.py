"""What a count rests on, in the same words wherever it is shown."""

from collections.abc import Sequence

from coughlab.project.counts.counting import LONG_S, RecordingCounts, Tally, pooled
from coughlab.results.blocks import Cell, Head, Paragraph, Value, interval, number, percent
from coughlab.stats.counts import Counts, CountSettings
from coughlab.wording import counted, decimal

REVIEWED_HEAD = Head("Reviewed", "The share of these coughs that a person marked or confirmed")
ESTIMATE_HEADS = (
    Head("Estimate", "The coughs that a full review would give, from a random sample"),
    Head("95% interval", "Of the estimate"),
    Head("Estimate per hour"),
)
ESTIMATE_TITLES = tuple(head.title for head in ESTIMATE_HEADS)


def share_reviewed(counts: Counts) -> Cell:
    """Rounding never makes it all, or none."""
    if not counts.coughs:
        return percent(None)
    share = counts.reviewed / counts.coughs
    shown = share if share in (0, 1) else min(max(share, 0.001), 0.999)
    text = percent(shown, 0 if share in (0, 1) else 1).text
    return Cell(text, share, tip=f"{counts.reviewed:,} of {counts.coughs:,}")


def estimate_cells(tally: Tally) -> list[Cell | Value]:
    """The cells under `ESTIMATE_HEADS`."""
    if (found := tally.estimate) is None or not (hours := tally.total.hours):
        return [None] * len(ESTIMATE_HEADS)
    return [found.count, interval((found.low, found.high), 0), number(found.count / hours, 1)]


def headline(tally: Tally, *, finished: bool = True) -> str:
    """The figure to quote. Detections that nobody has reviewed are not called coughs."""
    total, review, found = tally.total, tally.review, tally.estimate

    def rate(coughs: int) -> str:
        return decimal(coughs / total.hours, 1)

    if not total.duration_s:
        return "No time counts: all of it is excluded"
    long = total.duration_s >= LONG_S
    if found:
        text = (
            f"About {counted(found.count, 'cough')} (95% interval {found.low:,} to {found.high:,})"
        )
        rates = f", {rate(found.count)} per hour ({rate(found.low)} to {rate(found.high)})"
        return text + rates * long
    per_hour = f", {rate(total.coughs)} per hour" * long
    if review.proposed:
        share = f"{total.reviewed:,} reviewed" if total.reviewed else "not reviewed"
        return f"{counted(total.coughs, 'detection')}{per_hour}, {share}"
    return counted(total.coughs, "cough") + (per_hour if finished else " so far")


def cautions(items: Sequence[RecordingCounts]) -> list[Paragraph]:
    """A count is said to be too low only if it cannot as well be too high."""
    tally, lines = pooled(items), []
    if tally.estimate:
        held = counted(tally.review.proposed, "detection")
        rest = (
            f"still hold {held} that nobody has reviewed"
            if tally.review.proposed
            else "are of the coughs confirmed so far"
        )
        return [Paragraph(f"{tally.estimate.describe()} The other figures {rest}.")]
    if waiting := tally.review.proposed:
        some = "any" if waiting == tally.total.coughs else f"{waiting:,}"
        lines.append(
            f"Nobody has reviewed {some} of the {counted(tally.total.coughs, 'detection')}. A "
            "method can take other sounds for coughs, and can miss coughs, so the true count may "
            "be lower or higher."
        )
    elif silent := [item for item in items if item.source.kind == "automatic"]:
        lines.append(f"The method found no cough in {_named(silent)}, and nobody has listened.")
    if unfinished := [item for item in items if not item.done and not item.review.proposed]:
        effect = "" if waiting else ", so it may be too low"
        lines.append(f"The count is not marked done in {_named(unfinished)}{effect}.")
    return [Paragraph(" ".join(lines), warning=True)] if lines else []


def definitions(settings: CountSettings) -> str:
    return (
        "A cough is counted where it begins. Cough seconds are seconds in which a cough begins. "
        f"A bout is {settings.bout_coughs} or more coughs with less than {settings.bout_gap_s:g} s "
        "from one’s end to the next one’s start. Gaps and excluded time are in neither the "
        "count nor the hours."
    )


def _named(items: Sequence[RecordingCounts]) -> str:
    return items[0].recording.name if len(items) == 1 else counted(len(items), "recording")
