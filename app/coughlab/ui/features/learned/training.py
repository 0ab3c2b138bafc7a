"""Train a model on one of the project's sets."""

from collections.abc import Sequence

from PySide6.QtWidgets import QCheckBox, QComboBox, QFormLayout

from coughlab.errors import CoughLabError
from coughlab.files import safe_name
from coughlab.progress import Progress
from coughlab.project.review.lessons import lessons
from coughlab.project.sets import SegmentSet
from coughlab.segmenters.learned.model import Model
from coughlab.training import recipe
from coughlab.training.sources import project_sources
from coughlab.ui.features.learned.models import use_model
from coughlab.ui.features.segmenting.feature import SegmentingFeature
from coughlab.ui.inspect.workspace import InspectWorkspace
from coughlab.ui.kit.dialogs import ask, ask_save
from coughlab.ui.kit.widgets import describe, label
from coughlab.ui.session import Session
from coughlab.weights import SUFFIX, save_model
from coughlab.wording import counted

_TITLE = "Train a model"
_TASK = "training"


def ask_and_train(workspace: InspectWorkspace) -> None:
    session, segmenting = workspace.session, workspace.feature(SegmentingFeature).panel
    if session.tasks.busy(_TASK):
        raise CoughLabError("A model is being trained already. Wait for it, or cancel it.")
    recipe.require_pytorch()
    answer = _ask(session, workspace.state.active_set)
    if answer is None:
        return
    chosen, adapt = answer
    name = safe_name(f"{session.project.path.stem} {chosen.name}")
    path = ask_save(session.window, "Save the model as", name, {"CoughLab model": SUFFIX})
    if path is None:
        return

    def work(progress: Progress) -> Model:
        sources = project_sources(session.project, chosen.id)
        model = recipe.train(sources, name=chosen.name, adapt=adapt, progress=progress).model
        save_model(model, path, overwrite=True)
        return model

    def done(model: Model) -> None:
        segmenting.show_method("learned")
        use_model(segmenting.forms["learned"], path)
        session.notices.tell(f"The learned method now uses {path.name}. {model.about}")

    session.tasks.start("Training", work, done, key=_TASK)


def _ask(session: Session, active: SegmentSet | None) -> tuple[SegmentSet, bool] | None:
    usable = _usable(session)
    box = QComboBox()
    describe(box, "Labels", "The set whose coughs the model is to learn")
    for item, extent in usable:
        box.addItem(f"{item.name}: {extent}", item.id)
    box.setCurrentIndex(max(box.findData(active.id if active else 0), 0))
    adapt = QCheckBox("Start from the built-in model")
    adapt.setChecked(True)
    describe(adapt, adapt.text(), "Quicker, and better unless you have many hundreds of coughs")
    form = QFormLayout()
    form.addRow(label("Labels"), box)
    form.addRow(adapt)
    advice = label(
        "In recordings that you marked done, everything that is not marked counts as not a"
        " cough. Include some with speech and other sounds. From a review, only what you"
        " confirmed and rejected is used.\n\n"
        "Training takes some minutes, on this computer; you can go on working."
        " Judge the model on recordings that it was not trained on.",
        wrap=True,
    )
    if not ask(session.window, _TITLE, form, advice, verb="Train…"):
        return None
    return usable[box.currentIndex()][0], adapt.isChecked()


def _usable(session: Session) -> Sequence[tuple[SegmentSet, str]]:
    """People's sets with enough coughs to learn from, each with how many."""
    usable = []
    for item in session.sets.values():
        if item.kind != "automatic":
            known = lessons(session.project, item.id).values()
            if (coughs := sum(len(lesson.coughs) for lesson in known)) >= recipe.FEWEST_COUGHS:
                extent = f"{counted(coughs, 'cough')} in {counted(len(known), 'recording')}"
                usable.append((item, extent))
    if not usable:
        raise CoughLabError(
            f"Training needs a set with {recipe.FEWEST_COUGHS} coughs or more in recordings that"
            " are marked done or reviewed. Mark or import some, or review what was found."
        )
    return usable
