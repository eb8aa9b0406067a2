"""Load WeasyPrint, or say how to get the system library that it needs."""

import ctypes.util
import io
import os
import platform
import sys
import warnings
from collections.abc import Iterable
from contextlib import redirect_stderr, redirect_stdout
from importlib import util
from pathlib import Path
from typing import Any

from reportgen.errors import MachineError
from reportgen.problems import Problem
from reportgen.report.pdf.shortcuts.imports import deferring_imports

APT = "sudo apt install libpango-1.0-0 libpangoft2-1.0-0 libharfbuzz-subset0"
HOMEBREW = ("/opt/homebrew/lib", "/usr/local/lib")
COMMANDS = {
    "Darwin": "brew install pango",
    "Windows": "pip install gstreamer-libs",  # what the extra `windows` brings
    "FreeBSD": "pkg install pango",
    "debian": APT,
    "fedora": "sudo dnf install pango",
    "rhel": "sudo dnf install pango",
    "suse": "sudo zypper install libpango-1_0-0 libharfbuzz-subset0",
    "arch": "sudo pacman -S pango",
    "alpine": "apk add pango harfbuzz-subset",
}


def load_weasyprint() -> Any:
    chatter, find_library = io.StringIO(), ctypes.util.find_library
    if sys.platform == "linux":
        # WeasyPrint tries the Windows names first, and for each this starts a compiler and a linker: a tenth of a
        # whole build. The Linux names that follow need no search.
        ctypes.util.find_library = lambda name: None
    elif sys.platform == "darwin":
        ctypes.util.find_library = lambda name: find_library(name) or in_folders(name, HOMEBREW)
    elif sys.platform == "win32":
        offer_packaged_libraries()
    try:
        with (
            redirect_stdout(chatter),
            redirect_stderr(chatter),
            warnings.catch_warnings(action="ignore"),
            deferring_imports(),
        ):
            import weasyprint
    except OSError as error:
        advice = Problem("no_pango", None, {"command": install_command()})
        raise MachineError([advice, Problem("machine", None, {"cause": str(error).rstrip(".")})]) from None
    finally:
        ctypes.util.find_library = find_library
    return weasyprint


def offer_packaged_libraries() -> None:
    """Pango from the extra `windows`, unless the user names another. Its libraries find each other through PATH."""
    package = util.find_spec("gstreamer_libs")
    if package and package.origin and "WEASYPRINT_DLL_DIRECTORIES" not in os.environ:
        folder = str(Path(package.origin).with_name("bin"))
        os.environ["WEASYPRINT_DLL_DIRECTORIES"] = folder
        os.environ["PATH"] = os.pathsep.join([folder, os.environ.get("PATH", "")])


def in_folders(name: str, folders: Iterable[str]) -> str | None:
    """On Apple Silicon, the system does not search Homebrew's folder."""
    paths = (Path(folder, file) for folder in folders for file in (name, f"lib{name}.dylib"))
    return next((str(path) for path in paths if path.is_file()), None)


def install_command() -> str:
    try:
        release = platform.freedesktop_os_release()
    except OSError:
        release = {}
    systems = (platform.system(), release.get("ID", ""), *release.get("ID_LIKE", "").split())
    return next((COMMANDS[system] for system in systems if system in COMMANDS), APT)


def typesetting(document: Any) -> dict[str, str]:
    """The libraries and fonts that set a document. With others, its letters may stand a little differently."""
    from weasyprint import __version__
    from weasyprint.text import ffi

    harfbuzz = max(major for major in range(100) if ffi.harfbuzz.hb_version_atleast(major, 0, 0))
    minor = max(minor for minor in range(100) if ffi.harfbuzz.hb_version_atleast(harfbuzz, minor, 0))
    pango = ffi.pango.pango_version()
    return {
        "system": platform.system(),
        "weasyprint": __version__,
        "pango": f"{pango // 10000}.{pango // 100 % 100}.{pango % 100}",
        "harfbuzz": f"{harfbuzz}.{minor}",
        "subsetter": "harfbuzz" if ffi.harfbuzz_subset else "fonttools",
        "fonts": ", ".join(sorted({str(font.family) for font in document.fonts.values()})),
    }
