"""Which project opening some audio leads to, and saving a project under another name."""

import os
from collections.abc import Iterable, Sequence
from contextlib import suppress
from pathlib import Path

from coughlab.errors import CoughLabError
from coughlab.files import safe_name, user_folder, whole_file
from coughlab.project.database import SUFFIX, Project
from coughlab.project.recordings import absolute, list_recordings, locate, set_path
from coughlab.project.sets import create_set
from coughlab.wording import free_name


def new_project(path: Path) -> Project:
    """An empty project with one manual set to draw in."""
    project = Project.create(path)
    create_set(project, "manual", "manual")
    return project


def project_for(paths: Sequence[Path], *, recent: Iterable[Path] = ()) -> Project:
    """The project that already holds this audio, or else a new one in the projects folder.

    Opening the same folder twice must lead back to the labels made the first time.
    """
    paths = [absolute(path) for path in paths]
    inside = [found for path in paths if path.is_dir() for found in path.glob(f"[!.]*{SUFFIX}")]
    if len(inside) == 1:
        return Project.open(inside[0])
    folder = user_folder("projects")
    own = sorted(folder.glob(f"[!.]*{SUFFIX}"), key=lambda path: -path.lstat().st_mtime)
    for candidate in dict.fromkeys([*recent, *inside, *own]):
        with suppress(CoughLabError), Project.open(candidate, read_only=True) as project:
            if any(_holds(project, path) for path in paths):
                return Project.open(candidate)
    first = paths[0]
    name = first.parent.name if len(paths) > 1 else first.name if first.is_dir() else first.stem
    return new_project(unused_path(folder, name, SUFFIX))


def unused_path(folder: Path, name: str, suffix: str = "") -> Path:
    stem = free_name(safe_name(name), lambda each: (folder / (each + suffix)).exists())
    return folder / (stem + suffix)


def save_as(project: Project, path: Path, *, overwrite: bool = False) -> None:
    """Write a copy that finds the same audio from its new place."""
    if path.resolve() == project.path:
        raise CoughLabError(f"{path}: is the open project, which is always saved")
    places = [(locate(project, item), item) for item in list_recordings(project)]
    with whole_file(path, overwrite=overwrite) as draft:
        project.copy_to(draft, overwrite=True)
        with Project.open(draft) as copy, copy.transaction():
            for place, recording in places:
                if place.is_absolute():
                    set_path(copy, recording, place)


def _holds(project: Project, path: Path) -> bool:
    sql = "SELECT 1 FROM recordings WHERE path = ?1 OR substr(path, 1, length(?2)) = ?2 LIMIT 1"
    return bool(project.value(sql, str(path), f"{path}{os.sep}"))
