"""What the installers of the add-ins share.

Each host's `installation` module has `install(to=None)` and `uninstall()`, which return the lines to print,
and `diagnose()`, which returns findings.
"""

from typing import NamedTuple


class SetupError(Exception):
    """The add-in could not be installed, removed or run. The message is the cause, then the remedy."""


class Finding(NamedTuple):
    """One line of `cropquote doctor`. A fault comes with its remedy."""

    ok: bool
    text: str
    remedy: str = ""
