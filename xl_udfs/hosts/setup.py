"""What the installers of the add-ins share."""

from importlib import import_module
from pathlib import Path
from typing import NamedTuple, Protocol, cast

HOSTS = ("excel", "calc")


class SetupError(Exception):
    """The add-in could not be installed, removed or run. The message is the cause, then the remedy."""


class Finding(NamedTuple):
    """One line of `cropquote doctor`. A fault comes with its remedy."""

    ok: bool
    text: str
    remedy: str = ""


class Installer(Protocol):
    """A host's `installation` module. It gives lines to print; and no finding if its program is absent."""

    def install(self, to: Path | None = None) -> list[str]: ...
    def uninstall(self) -> list[str]: ...
    def diagnose(self) -> list[Finding]: ...


def installer(host: str) -> Installer:
    return cast(Installer, import_module(f"xl_udfs.hosts.{host}.installation"))
