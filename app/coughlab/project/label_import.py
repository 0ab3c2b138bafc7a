"""Store planned labels as segments, in one step that can be undone."""

from collections.abc import Collection, Iterable
from dataclasses import dataclass, field

from coughlab.errors import CoughLabError
from coughlab.formats.labels import UNLABELLED, Label
from coughlab.progress import Progress, unwatched
from coughlab.project import sets
from coughlab.project.database import Project
from coughlab.project.history import History
from coughlab.project.label_files import label_key, listing, overlapping_tiers, place_labels
from coughlab.project.label_plans import Plan, Source
from coughlab.project.recordings import Recording
from coughlab.project.segments import (
    COUGH,
    Segment,
    add_segments,
    class_name,
    recordings_with_segments,
)
from coughlab.sound import Span
from coughlab.wording import counted

BESIDE = "label files beside the audio"
"""The `method` of the sets that gather such files."""


@dataclass(frozen=True, kw_only=True)
class Choices:
    """`coughs` are the `label_key`s that mean a cough; other labels keep their text as class.

    Labels go `into` an existing set, or else into a new one, or one for each tier.
    """

    coughs: Collection[str]
    tiers: Collection[str] | None = None
    name: str = "label files"
    kind: sets.Kind = "imported"
    method: str = "label files"
    into: int | None = None
    set_per_tier: bool = False
    others_cough_free: bool = False


@dataclass
class Imported:
    set_ids: list[int] = field(default_factory=list)
    recording_ids: set[int] = field(default_factory=set)
    coughs: int = 0
    others: int = 0
    problems: list[str] = field(default_factory=list)


def choices_beside(project: Project, plan: Plan) -> Choices:
    """Files beside the audio join the set of earlier ones, unless it has their recordings."""
    wanted = {source.recording.id for source in plan.sources}
    into = beside_set(project)
    if into and wanted & recordings_with_segments(project, into):
        into = None
    return Choices(coughs=plan.coughs, method=BESIDE, into=into)


def beside_set(project: Project) -> int | None:
    ids = (s.id for s in sets.list_sets(project) if s.method == BESIDE and s.kind == "imported")
    return max(ids, default=None)


def import_labels(
    history: History, plan: Plan, choices: Choices, *, progress: Progress = unwatched
) -> Imported:
    """Each recording with a file becomes complete. Segments that a set already has stay."""
    tiers = dict.fromkeys(tier for tier, _ in plan.counts)
    chosen = [tier for tier in tiers if choices.tiers is None or tier in choices.tiers]
    if tiers and not chosen:
        raise CoughLabError("Nothing was imported: no tier was chosen.")
    apart = choices.set_per_tier and choices.into is None and len(chosen) > 1
    groups = (
        {tier or choices.name: {tier} for tier in chosen} if apart else {choices.name: {*chosen}}
    )
    project, result = history.project, Imported()
    with history.step("Import labels"):
        for name, members in groups.items():
            set_id = (
                choices.into
                or sets.create_set(project, name, choices.kind, method=choices.method).id
            )
            result.set_ids.append(set_id)
            sources = _not_started(project, set_id, plan.sources, result)
            for index, source in enumerate(sources):
                progress(index / len(sources))
                labels = [label for label in source.labels if label.tier in members]
                # A table of several people's work does not say that this one saw the recording.
                if labels or not (source.shared and source.labels):
                    _store(project, set_id, source._replace(labels=labels), choices, result)
            if choices.others_cough_free:
                _cover_empty(project, set_id, plan.others)
    return result


def mark_cough_free(history: History, set_id: int, recordings: Iterable[Recording]) -> None:
    """Make a set complete for those of these recordings in which it has nothing."""
    with history.step("Mark as holding no coughs"):
        _cover_empty(history.project, set_id, recordings)


def _cover_empty(project: Project, set_id: int, recordings: Iterable[Recording]) -> None:
    started = recordings_with_segments(project, set_id)
    for recording in recordings:
        if recording.id not in started:
            sets.mark_covered(project, set_id, recording.id)


def _not_started(
    project: Project, set_id: int, sources: list[Source], result: Imported
) -> list[Source]:
    started = recordings_with_segments(project, set_id)
    if kept := [source.recording.name for source in sources if source.recording.id in started]:
        result.problems.append(
            f"{counted(len(kept), 'recording')} not imported, because"
            f" “{sets.get_set(project, set_id).name}” already has segments there: {listing(kept)}"
        )
    return [source for source in sources if source.recording.id not in started]


def _store(
    project: Project, set_id: int, source: Source, choices: Choices, result: Imported
) -> None:
    recording = source.recording
    placed, remarks = place_labels(source.labels, recording)
    if rivals := overlapping_tiers(x for x, _ in placed if label_key(x.text) in choices.coughs):
        remarks.append(
            f"tiers {rivals[0]!r} and {rivals[1]!r} mark the same coughs, now twice in one set"
        )
    where = f"{source.path}, {recording.name}" if source.shared else source.path
    result.problems += (f"{where}: {remark}" for remark in remarks)
    if source.labels and not placed:  # The file is for other audio: this is not "no coughs".
        return
    segments = [_segment(set_id, recording, *pair, choices.coughs) for pair in placed]
    stated = sum(label.voiced_s is not None for label, _ in placed)
    if lost := stated - sum(item.voiced is not None for item in segments):
        what = counted(lost, "voiced boundary", "voiced boundaries")
        result.problems.append(f"{where}: {what} not inside a label left out")
    add_segments(project, segments)
    sets.mark_covered(project, set_id, recording.id)
    project.write(
        "INSERT INTO label_sources (set_id, recording_id, name, fingerprint) VALUES (?, ?, ?, ?)",
        set_id,
        recording.id,
        source.path.name.encode(errors="replace").decode(),
        source.fingerprint,
    )
    coughs = sum(item.label == COUGH for item in segments)
    result.recording_ids.add(recording.id)
    result.coughs += coughs
    result.others += len(segments) - coughs


def _segment(
    set_id: int, recording: Recording, label: Label, span: Span, coughs: Collection[str]
) -> Segment:
    """Text that does not become the class, such as `wet cough`, is kept in the note."""
    own = class_name(label.text)
    if label_key(label.text) in coughs:
        name = COUGH
    else:
        name = "other" if own == COUGH else own or UNLABELLED
    note = "; ".join(filter(None, ("" if own == name else own, label.note)))
    voiced = None
    if label.voiced_s is not None and label.start_s < label.voiced_s < label.end_s:
        voiced = round(label.voiced_s * recording.rate_hz)
        voiced = voiced if span.start < voiced < span.end else None
    return Segment(set_id, recording.id, *span, name, note, voiced)
