"""What the rating page says."""

from coughlab.project.studies.answers import REASONS, Answer
from coughlab.project.studies.clips import LONGEST_S, ClipAudio, Lesson
from coughlab.project.studies.sitting import Sitting
from coughlab.ui.features.studies.audition import Audition
from coughlab.wording import counted, duration

_ANSWERS = {1: "one cough", 0: "not one cough"}


def answer_text(answer: Answer) -> str:
    return _ANSWERS[answer.label] + (f" ({REASONS[answer.reason]})" if answer.reason else "")


def progress_text(sitting: Sitting) -> str:
    done = f"{len(sitting.given):,} of {sitting.total:,}"
    if sitting.lessons:
        return f"{done} practice clips"
    if not (left_s := sitting.time_left_s):
        return f"{done} rated"
    hours, minutes = divmod(round(left_s / 60), 60)
    left = f"about {minutes} min" if left_s >= 60 else "under a minute"
    return f"{done} rated · {f'about {hours} h {minutes:02} min' if hours else left} left"


def verdict(label: int, lesson: Lesson) -> str:
    opening = "Right" if label == lesson.label else "Not quite"
    return f"{opening}: this is {_ANSWERS[lesson.label]}. {lesson.feedback}".rstrip()


def instruction(audition: Audition, given: Answer | None, *, too_early: bool) -> str:
    if audition.audio is None:
        return "Reading the clip…"
    if audition.problem:
        return f"{audition.problem}\nPress Space to try again."
    if given is not None:
        return f"You answered: {answer_text(given)}. Press 1 or 0 to change it."
    if audition.heard and too_early:
        return "That key came before the clip had ended. Press 1 or 0 now."
    if audition.heard:
        return "Press 1 or 0."
    if not audition.playing:
        return "Press Space to hear the clip."
    return "Hear the clip to its end, then answer." if too_early else "Listening…"


def remarks(sitting: Sitting, audio: ClipAudio | None, saved: Answer | None) -> str:
    parts = [f"Saved for the last clip: {answer_text(saved)}."] if saved else []
    if audio and audio.duration_s > LONGEST_S:
        parts.append(f"These are the first {LONGEST_S} s of {duration(audio.duration_s)}.")
    if sitting.unplayable:
        parts.append(
            f"Skipped, because the audio is missing: {counted(len(sitting.unplayable), 'clip')}."
        )
    if sitting.lessons:
        parts.append("This is practice: these answers do not count.")
    return " ".join(parts) or "Each answer is saved at once. You can stop and come back."
