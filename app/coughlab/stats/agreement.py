"""What a listening test says about each segment set: votes, precision and agreement."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction

from coughlab.errors import CoughLabError
from coughlab.stats import coefficients
from coughlab.stats.coefficients import Votes
from coughlab.stats.intervals import wilson_95


@dataclass(frozen=True, slots=True)
class Rating:
    """One rater's answer for one clip: 1 for exactly one cough, otherwise 0.

    `item` identifies the clip within its set. `recording` is what it was cut from, where known.
    """

    set_name: str
    item: str
    rater: str
    label: int
    recording: str | None = None

    def __post_init__(self) -> None:
        if self.label not in (0, 1):
            raise CoughLabError(f"{self.item}: an answer is 1 or 0, not {self.label!r}")


@dataclass(frozen=True, kw_only=True)
class SetAgreement:
    """The figures of one segment set; None where a figure is undefined.

    Votes and precision cover all `items` that have an answer. Kappa, observed agreement and AC1
    cover the `kappa_items` that all `raters` of the set answered. Alpha covers every clip with
    two answers or more. `kappa_note` says why kappa is None, and is None when there is a kappa.
    """

    items: int
    raters: int
    single: int
    not_single: int
    ties: int
    precision: float | None
    precision_wilson_95: tuple[float, float] | None
    fleiss_kappa: float | None
    kappa_items: int
    left_out: int
    band: str | None
    observed_agreement: float | None
    gwet_ac1: float | None
    krippendorff_alpha: float | None
    kappa_note: str | None


def summarise(ratings: Iterable[Rating]) -> dict[str, SetAgreement]:
    """The figures of each set, in first-seen order. A rater's last answer for a clip counts."""
    sets: dict[str, dict[str, dict[str, int]]] = {}
    for rating in ratings:
        clips = sets.setdefault(rating.set_name, {})
        clips.setdefault(rating.item, {})[rating.rater] = int(rating.label)
    return {name: summarise_set(list(clips.values())) for name, clips in sets.items()}


def summarise_set(answers: Sequence[Mapping[str, int]]) -> SetAgreement:
    """The figures of one set, from each rated clip's answers by rater. There may be no clip."""
    raters = len({rater for clip in answers for rater in clip})
    clips = [Votes(sum(clip.values()), len(clip) - sum(clip.values())) for clip in answers if clip]
    complete = [votes for votes in clips if votes.yes + votes.no == raters]
    single = sum(votes.yes > votes.no for votes in clips)
    not_single = sum(votes.yes < votes.no for votes in clips)
    decided = single + not_single
    kappa = coefficients.fleiss_kappa(complete)
    return SetAgreement(
        items=len(clips),
        raters=raters,
        single=single,
        not_single=not_single,
        ties=len(clips) - decided,
        precision=single / decided if decided else None,
        precision_wilson_95=wilson_95(single, decided),
        fleiss_kappa=_rounded(kappa),
        kappa_items=len(complete),
        left_out=len(clips) - len(complete),
        band=None if kappa is None else coefficients.band(kappa),
        observed_agreement=_rounded(coefficients.observed_agreement(complete)),
        gwet_ac1=_rounded(coefficients.gwet_ac1(complete)),
        krippendorff_alpha=_rounded(coefficients.krippendorff_alpha(clips)),
        kappa_note=_why_no_kappa(raters, len(clips), len(complete)) if kappa is None else None,
    )


def _rounded(exact: Fraction | None) -> float | None:
    return None if exact is None else float(exact)


def _why_no_kappa(raters: int, clips: int, complete: int) -> str:
    if raters == 0:
        return "No clip has been rated yet."
    if raters == 1:
        return "Kappa needs at least two raters."
    if complete == 0:
        return f"No clip has been rated by {'both' if raters == 2 else f'all {raters}'} raters."
    among = "" if complete == clips else " on the clips that every rater has rated"
    return f"Kappa is undefined because all answers are the same{among}."
