"""Which row of a file is its header, and which column plays which role."""

from __future__ import annotations

import re
from collections.abc import Sequence
from typing import Any, NamedTuple

from pricing.errors import InputError
from pricing.inputs.checks import shown
from pricing.inputs.headers import candidates, header_text
from pricing.inputs.keys import is_blank, key_label, key_text, listed
from pricing.inputs.numerals import readings
from pricing.policies.choices import AMOUNT_ROLES, ROLES, Choices, Setting, UnsettledError, role_named

HEAD_ROWS = 60  # the header is looked for in this many rows
_MOST_COLUMNS = 2000
_NO_COLUMN = "none"
_NEEDED = ("sum_insured", "loss")
_DISPENSABLE = ("state", "crop", "guarantee")  # no sum depends on these, so a doubt need not stop the read

Roles = dict[str, tuple[int, ...]]


class Heading(NamedTuple):
    labels: tuple[str, ...]  # a column with no header is #1, #2…
    skipped: int  # the rows before the first policy
    known: int  # how many of the labels name a role
    titles: int  # the filled rows above the header
    is_named: bool = True


def find_heading(head: Sequence[Sequence[Any]], choices: Choices) -> Heading:
    """The row that names most roles; failing that, the first one that is as full as most."""
    filled = [sum(not is_blank(cell) for cell in row) for row in head]
    if not any(filled):
        return Heading((), 0, 0, 0)
    named = {header_text(part): role for role, text in choices.columns for part in (text, *text.split("+"))}
    known = [_roles_named(row, named) for row in head]
    at = known.index(max(known))
    is_named = True
    if known[at] < 2:
        usual = sorted(count for count in filled if count)[sum(map(bool, filled)) // 2]
        at = next(index for index, count in enumerate(filled) if count >= max(0.75 * usual, 1))
        is_named = sum(map(_is_number, head[at])) <= filled[at] / 4
    if len(head[at]) > _MOST_COLUMNS:
        raise InputError("file", f"it has {len(head[at]):,} columns; the limit is {_MOST_COLUMNS:,}.")
    labels = tuple(
        " ".join(str(key_label(cell)).split()) if is_named and not is_blank(cell) else f"#{number}"
        for number, cell in enumerate(head[at], start=1)
    )
    return Heading(labels, at + is_named, known[at], sum(map(bool, filled[:at])), is_named)


def holds_policies(heading: Heading, choices: Choices) -> bool:
    chosen = dict(choices.columns)
    return all(
        _matching(heading.labels, chosen[role]) if role in chosen else candidates(heading.labels, role)
        for role in _NEEDED
    )


def assign_roles(heading: Heading, choices: Choices) -> Roles:
    """The column of each role that the file has. A key may join several columns."""
    labels, chosen = heading.labels, dict(choices.columns)
    roles: Roles = {}
    for role, text in chosen.items():
        if key_text(text) != _NO_COLUMN:
            roles[role] = _positions("columns", labels, text)
            if len(roles[role]) > 1 and role in (*AMOUNT_ROLES, "year"):
                raise InputError("columns", f"{role} is read from one column, not {shown(text)}. Name one.")
    taken = {positions[0] for positions in roles.values() if len(positions) == 1}
    free = ["" if position in taken else label for position, label in enumerate(labels)]
    found = {role: candidates(labels if role == "state" else free, role) for role in ROLES}
    for role in _NEEDED:
        if role not in roles and (role in chosen or not found[role]):
            raise missing_column(heading, role)
    if "state" in chosen and "state" not in roles and found["region"] == found["state"]:
        found["region"] = []
    for role in ROLES:
        if role not in chosen and len(found[role]) == 1:
            roles[role] = (found[role][0],)
        elif role not in chosen and found[role] and role not in _DISPENSABLE:
            names = " and ".join(shown(labels[position]) for position in found[role])
            settings = [Setting("columns", role, name_of(labels, position)) for position in found[role]]
            raise UnsettledError(f"{names} could each be the {role}.", *settings)
    if roles["loss"] == roles["sum_insured"]:
        raise InputError("columns", "sum_insured and loss are the same column. Name another for one.")
    return {role: roles[role] for role in ROLES if role in roles}


def missing_column(heading: Heading, role: str) -> UnsettledError:
    if not heading.is_named:
        cause = f"it has no header row, so its {len(heading.labels)} columns must be named by their numbers."
        return UnsettledError(cause, Setting("columns", role, "#N"))
    cause = f"it has no {role} column; its headers are {listed(heading.labels)}."
    return UnsettledError(cause, Setting("columns", role, "HEADER"))


def key_columns(argument: str, heading: Heading, roles: Roles, name: str) -> tuple[str, tuple[int, ...]]:
    """The label and the columns of a key that is named by its role, or by its header."""
    word = key_text(name)
    if word in roles and word not in AMOUNT_ROLES:
        return word, roles[word]
    role = role_named(name)
    if role in roles and not _matching(heading.labels, name):
        return str(role), roles[str(role)]
    positions = _positions(argument, heading.labels, name)
    if role in roles and roles[str(role)] == positions and role != "region":
        return str(role), positions
    return "+".join(heading.labels[position] for position in positions), positions


def name_of(labels: Sequence[str], position: int) -> str:
    """What a user can type to name this column and no other."""
    return labels[position] if len(_matching(labels, labels[position])) == 1 else f"#{position + 1}"


def _positions(argument: str, labels: Sequence[str], text: str) -> tuple[int, ...]:
    positions = []
    for part in [text] if _matching(labels, text) else text.split("+"):
        found = _matching(labels, part)
        if not found:
            raise InputError(argument, f"no column is headed {shown(part)}. Choose among {listed(labels)}.")
        if len(found) > 1:
            numbers = " or ".join(f"#{position + 1}" for position in found)
            raise InputError(argument, f"several columns are headed {shown(part)}. Write {numbers}.")
        positions.append(found[0])
    return tuple(positions)


def _matching(labels: Sequence[str], name: str) -> list[int]:
    if number := re.fullmatch(r"#([1-9][0-9]{0,3})", name.strip()):
        return [int(number[1]) - 1] if int(number[1]) <= len(labels) else []
    for form in (key_text, header_text):
        if form(name) and (found := [at for at, label in enumerate(labels) if form(label) == form(name)]):
            return found
    return []


def _roles_named(row: Sequence[Any], named: dict[str, str]) -> int:
    texts = [cell for cell in row[:_MOST_COLUMNS] if isinstance(cell, str) and 0 < len(cell) < 100]
    words = [text for text in texts if any(map(str.isalpha, text))]
    if len(words) < 2:
        return 0
    return len({(named and named.get(header_text(word))) or role_named(word) for word in words} - {None})


def _is_number(cell: Any) -> bool:
    return readings(cell).is_number if isinstance(cell, str) else isinstance(cell, int | float)
