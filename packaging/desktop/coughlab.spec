# PyInstaller's recipe. Run it through packaging/bundle.py.
import shutil
import sys
from pathlib import Path

from PyInstaller.utils.hooks import copy_metadata

sys.path.insert(0, SPECPATH)
import contents
import icons
import notices
from launcher_desktop import FILE_TYPES

from coughlab.version import __version__

here, work = Path(SPECPATH), Path(workpath)
icon = icons.render(contents.ROOT / "resources" / "icon.svg", work / "icons")

found = Analysis(
    [str(here / "launcher.py")],
    pathex=[str(contents.ROOT / "app"), SPECPATH],
    binaries=contents.linux_libraries() if sys.platform == "linux" else [],
    # The doctor and the report read packages' versions.
    datas=[*contents.data_files(), *copy_metadata("coughlab", recursive=True)],
    hiddenimports=contents.modules(),
    excludes=contents.EXCLUDED_MODULES,
)
binaries, datas = contents.select(found.binaries, found.datas)
licences = notices.gather([*found.pure, *binaries, *datas], work / "licences")
archive = PYZ(found.pure)


def program(name, *, console):
    picture = {"win32": str(icon.with_suffix(".ico"))}.get(sys.platform)
    return EXE(
        archive, found.scripts, name=name, console=console, icon=picture, exclude_binaries=True
    )


if sys.platform == "win32":  # There, a program has either a console or none.
    programs = [program("CoughLab", console=False), program("coughlab-cli", console=True)]
else:
    programs = [program("coughlab", console=sys.platform != "darwin")]

if sys.platform == "darwin":
    BUNDLE(
        COLLECT(*programs, binaries, datas, Tree(str(licences), "licences"), name="CoughLab"),
        name="CoughLab.app",
        icon=str(icon.with_suffix(".icns")),
        bundle_identifier="org.coughlab.CoughLab",
        version=__version__,
        info_plist={
            "NSHighResolutionCapable": True,
            "CFBundleDocumentTypes": [
                {
                    "CFBundleTypeName": kind.title,
                    "CFBundleTypeRole": "Editor",
                    "LSHandlerRank": "Owner",
                    "LSItemContentTypes": [f"org.coughlab.{kind.name}"],
                }
                for kind in FILE_TYPES
            ],
            "UTExportedTypeDeclarations": [
                {
                    "UTTypeIdentifier": f"org.coughlab.{kind.name}",
                    "UTTypeDescription": kind.title,
                    "UTTypeConformsTo": ["public.data"],
                    "UTTypeIconFile": "icon.icns",
                    "UTTypeTagSpecification": {"public.filename-extension": [kind.suffix[1:]]},
                }
                for kind in FILE_TYPES
            ],
        },
    )
else:
    folder = Path(COLLECT(*programs, binaries, datas, name="CoughLab").name)
    shutil.copytree(licences, folder / "licences")
    if sys.platform == "linux":
        shutil.copy(icon, folder)
        shutil.copy(here / "install.sh", folder)
