"""Gather the licences of what is really in the bundle, by tracing each file to its package."""

import os
import platform
import re
import shutil
import subprocess
import sys
import sysconfig
from collections.abc import Iterable
from importlib import import_module, metadata
from pathlib import Path

from contents import Entry

_TEXTS = Path(__file__).with_name("licences")
_LICENCE_FILE = re.compile(r"licen[cs]e|copying|notice|authors", re.IGNORECASE)
_LIBRARY = re.compile(r"\.libs/|\.dylibs/|_data/.*\.(so|dll|dylib)$|/libicu")


def gather(entries: Iterable[Entry], folder: Path) -> Path:
    """Fill `folder` with each package's own licence files, and a README that lists them."""
    sources = {Path(os.path.normpath(source)) for _, source, _ in entries if source}
    shutil.rmtree(folder, ignore_errors=True)
    shutil.copytree(_TEXTS, folder)
    lines = [_python(folder), *_distributions(sources, folder), *_system(sources, folder)]
    ffmpeg = import_module("av._core").library_meta["libavcodec"]
    with (folder / "README.txt").open("a", encoding="utf-8") as readme:
        readme.write("\n".join(["", *lines, "", "FFmpeg was built with:", ffmpeg["configuration"]]))
    return folder


def _keep(text: Path, target: Path) -> None:
    target.parent.mkdir(parents=True, exist_ok=True)
    shutil.copyfile(text, target)


def _python(folder: Path) -> str:
    for place in (sysconfig.get_path("stdlib"), sys.base_prefix):
        if (text := Path(place, "LICENSE.txt")).is_file():
            _keep(text, folder / "Python" / text.name)
            return f"Python {platform.python_version()}: PSF-2.0"
    raise SystemExit("this Python has no LICENSE.txt to put in the bundle")


def _distributions(sources: set[Path], folder: Path) -> list[str]:
    lines = []
    for package in sorted(metadata.distributions(), key=lambda item: item.name.lower()):
        files = {Path(os.path.normpath(file.locate())): file for file in package.files or []}
        bundled = sorted(files[path].as_posix() for path in files.keys() & sources)
        # PyInstaller's bootloader becomes the program itself.
        if package.name == "coughlab" or not (bundled or package.name == "pyinstaller"):
            continue
        for path, file in files.items():
            is_text = _LICENCE_FILE.search(file.as_posix()) and path.suffix not in (".py", ".pyc")
            if is_text and path.is_file():
                _keep(path, folder / package.name / "-".join(file.parts[1:] or file.parts))
        lines.append(f"{package.name} {package.version}: {_licence(package)}")
        lines += [f"    holds {Path(name).name}" for name in bundled if _LIBRARY.search(name)]
    return lines


def _licence(package: metadata.Distribution) -> str:
    for field in ("License-Expression", "License"):
        for text in package.metadata.get_all(field) or []:
            if len(text) < 200 and "\n" not in text:
                return str(text)
    classes = package.metadata.get_all("Classifier") or []
    names = [line.split(" :: ")[-1] for line in classes if line.startswith("License")]
    return ", ".join(names) or "see its folder"


def _system(sources: set[Path], folder: Path) -> list[str]:
    """The Linux libraries, with the copyright files of the Debian packages that they are from."""
    lines = []
    for library in sorted(sources):
        if not re.match(r"(/usr)?/lib.*/lib[^/]*\.so", str(library)) or "/python" in str(library):
            continue
        package = _debian_package(library)
        text = Path("/usr/share/doc", package, "copyright")
        if not package or not text.is_file():
            print(f"WARNING: add the licence of {library} by hand", file=sys.stderr)
            lines.append(f"{library.name}: licence not found on the system that built this")
            continue
        _keep(text, folder / package / text.name)
        for name in re.findall(r"common-licenses/([\w.+-]*\w)", text.read_text("utf-8", "replace")):
            if (common := Path("/usr/share/common-licenses", name)).is_file():
                _keep(common, folder / f"{name}.txt")
        lines.append(f"{library.name}: see {package}/copyright")
    return lines


def _debian_package(library: Path) -> str:
    if not shutil.which("dpkg-query"):
        return ""
    # By folder and name: a package may know /usr/lib as /lib.
    query = ["dpkg-query", "--search", f"*/{library.parent.name}/{library.name}"]
    return subprocess.run(query, capture_output=True, text=True, check=False).stdout.split(":")[0]
