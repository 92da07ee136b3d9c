"""Find LibreOffice and run its programs."""

from __future__ import annotations

import os
import shutil
import signal
import subprocess
import sys
from collections.abc import Mapping
from pathlib import Path
from typing import NamedTuple

from xl_udfs.hosts.setup import SetupError

PROGRAM_VARIABLE = "CROPQUOTE_SOFFICE"
DEBIAN_PACKAGES = "libreoffice-calc python3-uno"
HOW_TO_GET = (
    f"Install it from libreoffice.org, or on Debian and Ubuntu with: sudo apt install {DEBIAN_PACKAGES}. "
    f"If it is in an unusual place, set {PROGRAM_VARIABLE} to the path of its soffice program."
)
SYSTEM_PYTHON = Path("/usr/bin/python3")
_LONGEST_SECONDS = 300
# LibreOffice has a Python of its own, which these would send to the wrong libraries.
_PYTHON_VARIABLES = ("PYTHONHOME", "PYTHONPATH", "VIRTUAL_ENV")


class Office(NamedTuple):
    """An installed LibreOffice. `profile` is a folder of settings to use in place of the user's own."""

    soffice: Path
    profile: Path | None = None

    def has(self, library: str) -> bool:
        """Whether a part that some systems package apart is there: `sclo` is Calc, `pyuno` its Python."""
        folders = self.soffice.parent, self.soffice.parent.parent / "Frameworks"
        return any(any(folder.glob(f"{start}{library}.*")) for folder in folders for start in ("", "lib"))

    def run(self, program: str, *arguments: str | Path) -> subprocess.CompletedProcess[str]:
        """Run `soffice` or `unopkg` to its end. If it hangs, stop it with all that it started."""
        command = [self.soffice.with_stem(program), *arguments]
        if self.profile:
            command.append(f"-env:UserInstallation={self.profile.resolve().as_uri()}")
        with subprocess.Popen(
            command,
            stdin=subprocess.DEVNULL,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            env=office_environment(),
            errors="replace",
            start_new_session=True,
        ) as process:
            try:
                output = process.communicate(timeout=_LONGEST_SECONDS)[0]
            except subprocess.TimeoutExpired:
                raise SetupError(
                    f"LibreOffice did not finish in {_LONGEST_SECONDS} seconds, and was stopped. "
                    "Check that it starts when you open it yourself."
                ) from None
            finally:
                if process.returncode is None:
                    _stop(process.pid)
        return subprocess.CompletedProcess(command, process.returncode, output.strip())

    def configure(self, settings: Mapping[str, str]) -> None:
        """Give a new `profile` its settings, each named by its path in LibreOffice's configuration."""
        assert self.profile, "the user's own settings are never replaced"
        items = ""
        for path, value in settings.items():
            node, name = path.rsplit("/", 1)
            items += f'<item oor:path="{node}"><prop oor:name="{name}"><value>{value}</value></prop></item>'
        (self.profile / "user").mkdir(parents=True, exist_ok=True)
        (self.profile / "user" / "registrymodifications.xcu").write_text(
            f'<oor:items xmlns:oor="http://openoffice.org/2001/registry">{items}</oor:items>',
            encoding="utf-8",
        )


def find_office() -> Office | None:
    """The LibreOffice of this machine, if it has one with Calc."""
    if chosen := os.environ.get(PROGRAM_VARIABLE):
        candidates = [shutil.which(chosen)]
    else:
        usual = [
            *(Path(folder, "LibreOffice.app/Contents/MacOS/soffice") for folder in _application_folders()),
            *(Path(folder, "LibreOffice/program/soffice.com") for folder in _application_folders()),
            *sorted(Path("/opt").glob("libreoffice*/program/soffice"), reverse=True),
        ]
        candidates = [shutil.which(name) for name in ("soffice", "libreoffice", *map(str, usual))]
    offices = (Office(Path(path).resolve()) for path in candidates if path)
    return next((office for office in offices if office.has("sclo")), None)


def require_office(purpose: str) -> Office:
    if office := find_office():
        return office
    raise SetupError(f"{purpose} needs LibreOffice Calc, which was not found. {HOW_TO_GET}")


def office_environment() -> dict[str, str]:
    """On Linux, LibreOffice takes its Python's libraries from the first `python3` on the PATH."""
    variables = {name: value for name, value in os.environ.items() if name not in _PYTHON_VARIABLES}
    if sys.platform == "linux":
        variables["PATH"] = f"{SYSTEM_PYTHON.parent}:{variables.get('PATH', os.defpath)}"
    return variables


def _application_folders() -> list[str]:
    if sys.platform == "win32":
        return [os.environ[name] for name in ("PROGRAMFILES", "PROGRAMFILES(X86)") if name in os.environ]
    return ["/Applications", os.path.expanduser("~/Applications")]


def _stop(process_id: int) -> None:
    """`soffice` is only a launcher, so its children must go too."""
    if sys.platform == "win32":
        subprocess.run(["taskkill", "/F", "/T", "/PID", str(process_id)], capture_output=True, check=False)
    else:
        os.killpg(process_id, signal.SIGKILL)
