"""Remove the add-in from Excel and LibreOffice Calc."""

from __future__ import annotations

import argparse

from xl_udfs.hosts.setup import HOSTS, installer


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("host", nargs="?", type=str.lower, choices=HOSTS, help="both by default")


def run(arguments: argparse.Namespace) -> int:
    found = False
    for host in [arguments.host] if arguments.host else HOSTS:
        for line in installer(host).uninstall():
            print(line)
            found = True
    if not found:
        print("No add-in was installed.")
    return 0
