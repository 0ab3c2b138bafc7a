"""Models of the learned method, as files: NumPy `.npz` archives of numbers and text, no pickle.

Settings refer to a model as `PATH#DIGEST`, or as `built-in:EDITION`. The digest follows the
weights, so a file that is trained again under the same name is another model.
"""

import json
import math
import re
import zipfile
import zlib
from collections.abc import Mapping
from functools import lru_cache
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from coughlab.errors import CoughLabError
from coughlab.files import whole_file
from coughlab.sound import Samples
from coughlab.system.folders import resource

if TYPE_CHECKING:  # That package imports this module.
    from coughlab.segmenters.learned.model import Model

SUFFIX = ".npz"

FIRST_BUILT_IN = "built-in:1"
BUILT_IN = "built-in:3"
"""What an empty reference means. New weights need a new edition, for stored sets name this one."""

_SHIPPED = {
    FIRST_BUILT_IN: "model/learned-1.npz",
    "built-in:2": "model/learned-2.npz",
    BUILT_IN: "model/learned.npz",
}
_LARGEST_BYTES = 1 << 23
_PIN = re.compile(r"(.+)#([0-9a-f]{12})", re.DOTALL)
_DAMAGED = (
    ValueError,
    KeyError,
    TypeError,
    EOFError,
    RuntimeError,
    MemoryError,
    zipfile.BadZipFile,
    zlib.error,
)


def load_model(reference: str = "") -> "Model":
    """The model that a path or a pinned reference names."""
    path, digest = model_path(reference), _split(reference)[1]
    try:
        if not path.is_file():
            raise CoughLabError(f"{path}: no such model file")
        status = path.stat()
        model, found = _cached(path, status.st_ino, status.st_mtime_ns, status.st_size)
    except OSError as error:
        raise CoughLabError(f"{path}: cannot be read: {error.strerror or error}") from error
    if digest and digest != found:
        raise CoughLabError(f"{path}: now holds another model than the one chosen; choose it again")
    return model


def pinned(reference: str) -> str:
    """A reference that holds from any folder, and for these weights only.

    One that is pinned already is kept unchecked: a stored set outlives its model's file.
    """
    if is_built_in(reference) or _split(reference)[1]:
        return reference or BUILT_IN
    digest = load_model(reference).digest
    return f"{model_path(reference).resolve()}#{digest}"


def is_built_in(reference: str) -> bool:
    return (reference or BUILT_IN) in _SHIPPED


def model_path(reference: str) -> Path:
    if is_built_in(reference):
        return resource(_SHIPPED[reference or BUILT_IN])
    return Path(_split(reference)[0])


def model_name(reference: str) -> str:
    """A few words by which a user tells this model from others."""
    if is_built_in(reference):
        return reference or BUILT_IN
    return f"{model_path(reference).stem} {_split(reference)[1][:6]}".strip()


def save_model(model: "Model", path: Path, *, overwrite: bool = False) -> None:
    """The same model always gives the same bytes."""
    facts = {"format": model.format, "about": model.about, "calibration": model.calibration}
    header = json.dumps(facts).encode()
    arrays: dict[str, NDArray[Any]] = {"header": np.frombuffer(header, np.uint8), **model.arrays()}
    with whole_file(path, overwrite=overwrite) as draft, zipfile.ZipFile(draft, "w") as archive:
        for name, array in arrays.items():
            with archive.open(zipfile.ZipInfo(f"{name}.npy"), "w") as entry:
                np.save(entry, array, allow_pickle=False)


def _split(reference: str) -> tuple[str, str]:
    found = _PIN.fullmatch(reference)
    return (found[1], found[2]) if found else (reference, "")


@lru_cache(maxsize=4)
def _cached(path: Path, *version: int) -> tuple["Model", str]:
    try:
        model = _read(path)
    except _DAMAGED as error:
        raise CoughLabError(f"{path}: is not a CoughLab model, or is damaged") from error
    return model, model.digest


def _read(path: Path) -> "Model":
    from coughlab.segmenters.learned.model import (
        CALIBRATION_TERMS,
        DESIGNS,
        SCREEN_PREFIX,
        Calibration,
        Model,
    )
    from coughlab.segmenters.learned.network import SCREEN

    with zipfile.ZipFile(path) as archive:
        if sum(entry.file_size for entry in archive.infolist()) > _LARGEST_BYTES:
            raise ValueError("too large")
        header = json.loads(_array(archive, "header").tobytes())
        if header["format"] not in DESIGNS:
            raise CoughLabError(f"{path}: is a model for another version of CoughLab")
        shapes = DESIGNS[header["format"]].shapes()
        count = max(1, _array(archive, "head").size // math.prod(shapes["head"]))
        stacked = _checked(archive, {name: (count, *shape) for name, shape in shapes.items()})
        screened = header["format"] > 1 and f"{SCREEN_PREFIX}head.npy" in archive.namelist()
        screen = _checked(archive, SCREEN.shapes(), SCREEN_PREFIX) if screened else None
    terms = header.get("calibration", ())[: CALIBRATION_TERMS[header["format"]]]
    calibration = Calibration(*map(float, terms))
    if not (np.isfinite(calibration).all() and calibration.slope > 0):
        raise ValueError("calibration")
    return Model(
        [{name: array[index] for name, array in stacked.items()} for index in range(count)],
        about=str(header["about"]),
        screen=screen,
        calibration=calibration,
        format=header["format"],
    )


def _checked(
    archive: zipfile.ZipFile, shapes: Mapping[str, tuple[int, ...]], prefix: str = ""
) -> dict[str, Samples]:
    arrays = {name: _array(archive, prefix + name) for name in shapes}
    for name, array in arrays.items():
        if array.shape != shapes[name] or array.dtype != "f4" or not np.isfinite(array).all():
            raise ValueError(name)
        array.flags.writeable = False
    return arrays


def _array(archive: zipfile.ZipFile, name: str) -> NDArray[Any]:
    with archive.open(f"{name}.npy") as entry:
        return np.lib.format.read_array(entry, allow_pickle=False)
