"""The user's own settings: a text file that no workbook can change.

Each line is `allow = FOLDER`, a folder from which formulas may read files. A line that starts with # is a
comment. It is not TOML, in which the backslashes of a Windows path would have to be doubled.
"""

from __future__ import annotations

import codecs
import os
import sys
from pathlib import Path

from pricing.errors import InputError


def settings_file() -> Path:
    if chosen := os.environ.get("CROPQUOTE_SETTINGS"):
        return Path(chosen)
    base = os.environ.get("APPDATA" if sys.platform == "win32" else "XDG_CONFIG_HOME")
    return Path(base or Path.home() / ".config", "cropquote", "settings.txt")


def allowed_folders() -> list[Path]:
    """Read anew at each call, so that a change counts without restarting the spreadsheet."""
    file = settings_file()
    try:
        data = file.read_bytes()
    except (FileNotFoundError, NotADirectoryError):
        return []
    except OSError as error:
        raise InputError(
            "settings", f"{file} cannot be read ({error.strerror}). Mend or delete it."
        ) from None
    folders = []
    for number, line in enumerate(_decoded(data).splitlines(), start=1):
        if not line.strip() or line.lstrip().startswith("#"):
            continue
        name, _, value = line.partition("=")
        folder = Path(os.path.expanduser(value.strip().strip('"')))
        if name.strip().lower() != "allow" or not folder.is_absolute() or "\0" in value:
            problem = f"line {number} of {file} is not understood. Write allow = and a folder's full path."
            raise InputError("settings", problem)
        folders.append(folder)
    return folders


def _decoded(data: bytes) -> str:
    """As Notepad or PowerShell may have saved it."""
    try:
        return data.decode("utf-16" if data.startswith(codecs.BOM_UTF16_LE) else "utf-8-sig")
    except UnicodeDecodeError:
        return data.decode("cp1252", errors="replace")
