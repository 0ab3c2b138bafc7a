"""Label files. Each format's module has `parse` and, if we write that format, `render`."""

from coughlab.formats.labels._model import UNLABELLED, Label, LabelFile
from coughlab.formats.labels._reading import looks_like_labels, read_labels
from coughlab.formats.labels._writing import FORMATS, Format, write_labels

__all__ = [
    "FORMATS",
    "UNLABELLED",
    "Format",
    "Label",
    "LabelFile",
    "looks_like_labels",
    "read_labels",
    "write_labels",
]
