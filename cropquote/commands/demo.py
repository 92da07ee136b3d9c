"""Write the sample workbooks, calculated, and print their headline results."""

from __future__ import annotations

import argparse
from pathlib import Path

from cropquote.books import book_names, finished_book
from cropquote.commands.new import write_book


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "folder", nargs="?", type=Path, default=Path("demo"), metavar="DIR", help="demo by default"
    )


def run(arguments: argparse.Namespace) -> int:
    arguments.folder.mkdir(parents=True, exist_ok=True)
    status = 0
    for name in book_names():
        path, book = arguments.folder / f"{name}.xlsx", finished_book(name)
        if path.exists() and path.read_bytes() != book.data:
            print(f"{path} has been changed, so it is kept. Delete it to get the sample again.\n")
            continue
        status |= write_book(book, path)
        print(path)
        width = max((len(label) for label, _ in book.headlines), default=0)
        for label, value in book.headlines:
            print(f"  {label:<{width}}  {value}")
        print(flush=True)
    print(
        "The data is synthetic. Open a workbook, change its yellow cells, then run: cropquote calc WORKBOOK"
    )
    return status
