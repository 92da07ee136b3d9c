"""What calamine does not tell of a workbook: its size, and the error cells that it reads as blanks.

A loss that shows #N/A must not pass for no loss. The files are searched as bytes, so no XML is expanded.
"""

from __future__ import annotations

import re
import struct
import zipfile
from collections.abc import Iterator
from pathlib import Path

from pricing.errors import InputError
from pricing.limits import MAX_WORKBOOK_BYTES

_MOST_CELLS = 50_000_000  # calamine holds a sheet's whole rectangle, at 32 bytes a cell
_CHUNK, _LONGEST_CELL = 1 << 22, 1 << 14
_ERROR, _UNCALCULATED = "#ERROR!", "#UNCALCULATED!"
_DIMENSION = re.compile(rb'dimension ref="([A-Z]+)([0-9]+):([A-Z]+)([0-9]+)"')
_MARKS = {
    _ERROR: re.compile(rb' t="e"[^<]*>(?=<|\s)'),
    _UNCALCULATED: re.compile(rb"</f>(?:<v ?/>|<v></v>)?</c>"),
}
_ADDRESS = re.compile(rb' r="([A-Z]+)([0-9]+)"')
_BOF, _BOOLERR, _FORMULA, _BOUNDSHEET, _EOF = 0x809, 0x205, 0x6, 0x85, 0xA

Errors = dict[int, dict[int, str]]  # by row, then by column, both from 0


def require_sane_size(file: Path) -> None:
    if not zipfile.is_zipfile(file):
        return
    with zipfile.ZipFile(file) as archive:
        if sum(part.file_size for part in archive.infolist()) > MAX_WORKBOOK_BYTES:
            raise InputError("file", "unpacked, it passes the limit of 2 GB. Save the policies as CSV.")
        for name in archive.namelist():
            with archive.open(name) as stream:
                found = _DIMENSION.search(stream.read(4096))
            if found:
                width = _column(found[3]) - _column(found[1]) + 1
                if width * (int(found[4]) - int(found[2]) + 1) > _MOST_CELLS:
                    raise InputError(
                        "file",
                        f"a sheet reaches {(found[3] + found[4]).decode()}; the limit is "
                        f"{_MOST_CELLS:,} cells. Delete the stray cells, or save the policies as CSV.",
                    )


def error_cells(file: Path, sheet: int) -> Errors:
    """The cells of the `sheet`-th sheet that hold an error, or a formula with no stored value."""
    errors: Errors = {}
    for row, column, code in (_in_xlsx if zipfile.is_zipfile(file) else _in_xls)(file, sheet):
        errors.setdefault(row, {})[column] = code
    return errors


def _column(letters: bytes) -> int:
    return sum((letter - 64) * 26**power for power, letter in enumerate(reversed(letters))) - 1


def _in_xlsx(file: Path, sheet: int) -> Iterator[tuple[int, int, str]]:
    with zipfile.ZipFile(file) as archive:
        if "xl/workbook.bin" in archive.namelist():
            raise InputError("file", "it is an xlsb workbook. Save it as xlsx or CSV.")
        if "xl/workbook.xml" not in archive.namelist():
            return
        link = re.findall(rb'<(?:\w+:)?sheet\s[^>]*?:id=("[^"]*")', archive.read("xl/workbook.xml"))[sheet]
        links = re.findall(rb"<[^>]*>", archive.read("xl/_rels/workbook.xml.rels"))
        target = re.findall(rb'Target="([^"]*)"', next(tag for tag in links if b"Id=" + link in tag))[
            0
        ].decode()
        with archive.open(target[1:] if target.startswith("/") else f"xl/{target}") as stream:
            held = b""
            while chunk := stream.read(_CHUNK):
                text, _, held = (held + chunk).rpartition(b"row>")
                for code, mark in _MARKS.items():
                    for found in mark.finditer(text):
                        if place := _cell_around(text, found.start()):
                            yield *place, code


def _cell_around(text: bytes, at: int) -> tuple[int, int] | None:
    """The row and column of the cell in which `at` falls; None if it holds the empty text of a formula."""
    start = max(text.rfind(opening, max(at - _LONGEST_CELL, 0), at + 1) for opening in (b"<c ", b":c "))
    tag = text[start : text.find(b">", start)]
    address = _ADDRESS.search(tag)
    if address is None:
        raise InputError("file", "the sheet holds an error such as #N/A. Mend it, or save the sheet as CSV.")
    return None if b't="str"' in tag else (int(address[2]) - 1, _column(address[1]))


def _in_xls(file: Path, sheet: int) -> Iterator[tuple[int, int, str]]:
    """Walk the sheet's BIFF records (Microsoft, [MS-XLS])."""
    stream = _workbook_stream(file.read_bytes())
    starts = [body[:4] for kind, body in _records(stream, 0) if kind == _BOUNDSHEET]
    for kind, body in _records(stream, int.from_bytes(starts[sheet], "little")):
        if (kind == _BOOLERR and body[7]) or (
            kind == _FORMULA and body[6] == 2 and body[12:14] == b"\xff\xff"
        ):
            row, column = struct.unpack_from("<HH", body)
            yield row, column, _ERROR


def _records(stream: bytes, at: int) -> Iterator[tuple[int, bytes]]:
    depth = 0
    while at + 4 <= len(stream):
        kind, size = struct.unpack_from("<HH", stream, at)
        depth += (kind == _BOF) - (kind == _EOF)
        if not depth:
            return
        if depth == 1:  # deeper records belong to a chart
            yield kind, stream[at + 4 : at + 4 + size]
        at += 4 + size


def _workbook_stream(data: bytes) -> bytes:
    from pyopenvba.cfb import CFB

    container = CFB.from_bytes(data)
    return container.get_stream("Workbook" if "Workbook" in container.list_streams() else "Book")
