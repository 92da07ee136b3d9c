"""Let a LibreOffice that is started from this Python environment find its `uno` module.

A Linux distribution's LibreOffice embeds the system's Python, which takes the first `python3` on the PATH for
itself. In a terminal where this environment is active it would miss `uno`, and crash as it loads any
extension written in Python. One `.pth` file, which acts only inside LibreOffice, shows it the way.
"""

from __future__ import annotations

import contextlib
import subprocess
import sys
from pathlib import Path

from xl_udfs.hosts.calc.office import SYSTEM_PYTHON, Office

_FILE_NAME = "cropquote-libreoffice.pth"
_PROBE = "import os, sys, uno; print('python%d.%d' % sys.version_info[:2], os.path.dirname(uno.__file__))"


def add_uno_path(office: Office) -> None:
    if sys.platform != "linux" or not SYSTEM_PYTHON.exists() or Path(sys.prefix) == SYSTEM_PYTHON.parents[1]:
        return
    probe = subprocess.run([SYSTEM_PYTHON, "-I", "-c", _PROBE], capture_output=True, text=True, check=False)
    if probe.returncode:
        return  # this LibreOffice has a Python of its own
    python, folder = probe.stdout.strip().split(" ", 1)
    path = Path(sys.prefix, "lib", python, "site-packages", _FILE_NAME)
    line = f"import sys; {str(office.soffice.parent)!r} in sys.path and sys.path.append({folder!r})\n"
    with contextlib.suppress(OSError):  # in another user's environment; Calc still starts from the desktop
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text(line, encoding="utf-8")


def remove_uno_path() -> None:
    for path in Path(sys.prefix).glob(f"lib/python*/site-packages/{_FILE_NAME}"):
        with contextlib.suppress(OSError):  # it is another user's; or the folders hold more, and stay
            path.unlink()
            path.parent.rmdir()
            path.parents[1].rmdir()
