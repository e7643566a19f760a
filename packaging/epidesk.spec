# PyInstaller's folder build, for Linux and macOS. build_unix.py unpacks the wheel into STAGE and then runs this.
import sys
from pathlib import Path

from PyInstaller.utils.hooks import collect_data_files, copy_metadata

sys.path.insert(0, SPECPATH)
from build_unix import STAGE, is_used
from staging import QT_MODULES

from epidesk import __version__

package = STAGE / "epidesk"
# Models, examples, commands and parts of the window are imported by name.
modules = [
    ".".join(path.relative_to(STAGE).with_suffix("").parts).removesuffix(".__init__")
    for path in sorted(package.rglob("*.py"))
    if path.stem != "__main__"
]
analysis = Analysis(
    [str(STAGE / "main.py")],
    pathex=[str(STAGE)],
    # pandas imports its Excel readers by name.
    hiddenimports=[*modules, *(f"PySide6.Qt{name}" for name in QT_MODULES), "openpyxl", "python_calamine"],
    datas=[
        (str(package / "resources"), "epidesk/resources"),
        *collect_data_files("pptx"),
        # About reads the licences from these.
        *(each for each in copy_metadata("epidesk", recursive=True) if not each[1].startswith("epidesk-")),
    ],
    # python-pptx finds its templates through paths such as oxml/../templates, so those folders must exist.
    module_collection_mode={"pptx": "pyz+py"},
    excludes=[
        *(f"PySide6.Qt{name}" for name in ("DBus", "Network", "Test", "UiTools")),
        *("PIL._avif", "PIL.ImageQt", "PIL.ImageTk", "pyqtgraph.examples", "pyqtgraph.opengl"),
        *("curses", "readline", "sqlite3", "tkinter"),
        *(["dbctodbf"] if sys.version_info < (3, 12) else []),  # dclimplode reads .dbc files there
        # The tools in .venv, which some library could import. Only a checkout compiles translations.
        *("_pytest", "babel", "hypothesis", "mypy", "pkg_resources", "pygments", "pytest", "rich", "setuptools"),
    ],
)
if sys.platform == "linux":
    # The .deb depends on the system's own libraries, which then get the system's updates.
    analysis.exclude_system_libraries()
analysis.binaries = [entry for entry in analysis.binaries if is_used(Path(entry[0]))]
analysis.datas = [entry for entry in analysis.datas if is_used(Path(entry[0]))]

program = EXE(PYZ(analysis.pure), analysis.scripts, exclude_binaries=True, name="epidesk", console=sys.platform == "linux")
folder = COLLECT(program, analysis.binaries, analysis.datas, name="epidesk")

if sys.platform == "darwin":
    BUNDLE(
        folder,
        name="EpiDesk.app",
        icon=str(STAGE / "epidesk.icns"),
        bundle_identifier="app.epidesk.EpiDesk",
        version=__version__,
        info_plist={
            "CFBundleLocalizations": ["en", "pt-BR"],
            "LSApplicationCategoryType": "public.app-category.education",
            "LSMinimumSystemVersion": "14.0",
            "NSHighResolutionCapable": True,
            "NSPrincipalClass": "NSApplication",
            # Finder hands these over as a QFileOpenEvent. As an alternate, EpiDesk leaves Excel the default.
            "CFBundleDocumentTypes": [
                {
                    "CFBundleTypeName": "Workbook or data table",
                    "CFBundleTypeRole": "Editor",
                    "LSHandlerRank": "Alternate",
                    "LSItemContentTypes": [
                        "org.openxmlformats.spreadsheetml.sheet",
                        "com.microsoft.excel.xls",
                        "org.oasis-open.opendocument.spreadsheet",
                        "public.comma-separated-values-text",
                    ],
                }
            ],
        },
    )
