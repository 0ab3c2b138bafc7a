"""Build the desktop bundle for this system, in `dist/`: `python3 packaging/bundle.py`.

It has an environment of its own, so that no package of the tests or of training gets in.
"""

import platform
import runpy
import shutil
import sys
from pathlib import Path

from bootstrap import ROOT, SetupError, call, say, set_up
from trial import TrialError, try_commands

DIST = ROOT / "dist"
RECIPE = ROOT / "packaging" / "desktop"
WORK = ROOT / "build" / "bundle"
VERSION = runpy.run_path(str(ROOT / "app" / "coughlab" / "version.py"))["__version__"]


def freeze() -> Path:
    """Give the program that takes commands."""
    python = set_up({"bundle"}, ".venv-bundle").python
    places: list[str | Path] = ["--distpath", DIST, "--workpath", WORK]
    if call(python, "-m", "PyInstaller", "--noconfirm", *places, RECIPE / "coughlab.spec"):
        raise SetupError("PyInstaller failed (see above)")
    return DIST / {
        "Darwin": "CoughLab.app/Contents/MacOS/coughlab",
        "Windows": "CoughLab/coughlab-cli.exe",
    }.get(platform.system(), "CoughLab/coughlab")


def pack() -> Path:
    """Give the one file to hand out."""
    system = platform.system()
    name = f"CoughLab-{VERSION}-{system}-{platform.machine()}"
    if system == "Darwin":
        image = DIST / f"{name}.dmg"
        source: list[str | Path] = ["-volname", "CoughLab", "-srcfolder", DIST / "CoughLab.app"]
        if call("hdiutil", "create", "-ov", *source, image):
            raise SetupError("hdiutil failed (see above)")
        return image
    if system == "Windows" and shutil.which("iscc"):
        options = [f"/DVersion={VERSION}", f"/DBundle={DIST / 'CoughLab'}", f"/O{DIST}"]
        if call("iscc", *options, f"/F{name}", RECIPE / "windows.iss"):
            raise SetupError("Inno Setup failed (see above)")
        return DIST / f"{name}.exe"
    if system == "Windows":
        say("Inno Setup's iscc is not on the PATH: making a ZIP, which associates no files")
    kind = "zip" if system == "Windows" else "gztar"
    return Path(shutil.make_archive(str(DIST / name), kind, DIST, "CoughLab"))


def main() -> int:
    try:
        try_commands(freeze())
        print(pack())
    except (SetupError, TrialError) as error:
        say(str(error))
        return 1
    return 0


if __name__ == "__main__":
    sys.exit(main())
