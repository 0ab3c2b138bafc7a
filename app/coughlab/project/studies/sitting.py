"""One rater working through one study."""

import hashlib
from collections.abc import Collection, Iterable
from itertools import islice
from statistics import median

from coughlab.errors import CoughLabError
from coughlab.names import name_key
from coughlab.project.store.database import Project
from coughlab.project.studies import answers
from coughlab.project.studies.answers import Answer, Kind
from coughlab.project.studies.clips import Clip, Unplayable, list_clips, list_practice, repeated_ids
from coughlab.project.studies.design import Study
from coughlab.project.studies.role import is_rater_file
from coughlab.project.studies.withheld import withheld_clips, withheld_practice

_PACE_FROM, _PACE_OVER = 5, 40


def rater_order(
    study: Study, rater: str, clips: Iterable[Clip], repeated: Collection[int] = ()
) -> list[Clip]:
    """The rater's own shuffle: the same on any machine, and undisturbed by clips added later.

    Each hearing gets a place from 0 to 1. The two of a repeated clip are 0.25 to 0.75 apart.
    """
    prefix = f"{study.seed}\n{name_key(rater)}\n"
    placed = []
    for clip in clips:
        lot = hashlib.sha256(f"{prefix}{clip.id}".encode()).digest()
        place, gap = (int.from_bytes(lot[at : at + 8]) / 2**64 for at in (0, 8))
        if clip.id in repeated:
            place, later = sorted((place, (place + 0.25 + gap / 2) % 1))
            placed.append((later, clip._replace(kind="repeat")))
        placed.append((place, clip))
    return [clip for _, clip in sorted(placed)]


def hearings(project: Project, study: Study, rater: str) -> list[Clip]:
    """All that the study asks of the rater after practice, in order. Excluded time is not."""
    if study.imported_from is not None:
        raise CoughLabError(f"“{study.name}” was imported, so it has no audio to rate.")
    clips = list_clips(project, study)
    if is_rater_file(project):
        return clips
    withheld = withheld_clips(project, study.id)
    clips = [clip for clip in clips if clip.id not in withheld]
    return rater_order(study, rater, clips, repeated_ids(project, study))


class Sitting:
    """Starts where the rater left off. Skipped clips are played again later at the end.

    With `practice`, it goes through the study's practice clips instead.
    """

    def __init__(
        self, project: Project, study: Study, rater: str, *, practice: bool = False
    ) -> None:
        self.study = study
        self.rater = answers.rater_name(project, rater)
        self.lessons = list_practice(project, study) if practice else {}
        self._project = project
        if practice:
            withheld = withheld_practice(project, study.id)
            order = rater_order(study, rater, (c for c in self.lessons if c.id not in withheld))
        else:
            order = hearings(project, study, rater)
        self.total = len(order)
        self.given: dict[Clip, Answer] = {}
        """The rater's current answers."""
        self.unplayable: dict[Clip, str] = {}
        """Why each clip that still needs an answer was set aside."""
        self._times_s: list[float] = []
        self._behind = self._recall(order)
        self._waiting = dict.fromkeys(clip for clip in order if clip not in self.given)
        self._steps_back = 0

    @property
    def current(self) -> Clip | None:
        """The clip to put before the rater; None when there is none left."""
        if self._steps_back:
            return self._behind[-self._steps_back]
        return next(iter(self._waiting), None)

    @property
    def remaining(self) -> list[Clip]:
        return list(self._waiting)

    def upcoming(self, count: int) -> list[Clip]:
        """The clips that would follow the next `count` answers."""
        current = self.current
        return list(islice((clip for clip in self._waiting if clip != current), count))

    @property
    def looking_back(self) -> bool:
        return self._steps_back > 0

    @property
    def can_go_back(self) -> bool:
        return self._steps_back < len(self._behind)

    @property
    def can_go_on(self) -> bool:
        return self.looking_back or len(self._waiting) > 1

    @property
    def time_left_s(self) -> float | None:
        """At the rater's recent median pace; None until they have one."""
        if len(self._times_s) < _PACE_FROM:
            return None
        return median(self._times_s[-_PACE_OVER:]) * len(self._waiting)

    def answer(
        self,
        label: int,
        *,
        response_s: float | None = None,
        replays: int = 0,
        reason: str | None = None,
    ) -> None:
        """Store an answer for the current clip, and only then move to the first that lacks one."""
        if (clip := self.current) is None:
            return
        answer = Answer(clip.id, label, response_s, replays, reason)
        answers.store_answer(self._project, self.rater, answer, kind=clip.kind)
        self.given[clip] = answer
        if response_s:
            self._times_s.append(response_s)
        if clip in self._waiting:
            del self._waiting[clip]
            self._leave(clip)
        self._steps_back = 0

    def go_back(self) -> None:
        if self.can_go_back:
            self._steps_back += 1

    def go_on(self) -> None:
        """Step forward without answering; an unrated clip is skipped for now."""
        if self.looking_back:
            self._steps_back -= 1
        elif self.can_go_on and (clip := self.current):
            self._waiting[clip] = self._waiting.pop(clip)
            self._leave(clip)

    def set_aside(self, clip: Clip, why: Unplayable) -> None:
        """Go on without this clip, or without its whole recording, for the rest of the sitting."""

        def hit(other: Clip) -> bool:
            same_recording = other.recording_id == clip.recording_id
            return other == clip or (why.whole_recording and same_recording)

        for other in list(filter(hit, self._waiting)):
            del self._waiting[other]
            self.unplayable[other] = why.reason
        ahead = self._behind[len(self._behind) - self._steps_back :]
        self._behind = [other for other in self._behind if not hit(other)]
        if self._steps_back:
            kept = sum(not hit(other) for other in ahead[1:])
            self._steps_back = min(kept + 1, len(self._behind))

    def _recall(self, order: list[Clip]) -> list[Clip]:
        """Take in the stored answers. Gives their clips in the order first answered."""
        clips = {(clip.kind, clip.id): clip for clip in order}
        kinds: list[Kind] = sorted({clip.kind for clip in order})
        first_at: dict[Clip, str] = {}
        for kind in kinds:
            for at, answer in answers.dated_answers(self._project, self.study, self.rater, kind):
                if clip := clips.get((kind, answer.clip_id)):
                    self.given[clip] = answer
                    first_at.setdefault(clip, at)
                    self._times_s += [answer.response_s] if answer.response_s else []
        return sorted(first_at, key=first_at.__getitem__)

    def _leave(self, clip: Clip) -> None:
        if clip in self._behind:
            self._behind.remove(clip)
        self._behind.append(clip)
