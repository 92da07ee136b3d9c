"""Stream a file into DuckDB, once for as long as it does not change."""

from __future__ import annotations

import os
from collections.abc import Sequence
from contextlib import suppress

from pricing.errors import InputError
from pricing.inputs.records import Tabular
from pricing.policies.amounts import read_odd_texts, reading_steps, settle_decimals
from pricing.policies.choices import AMOUNT_ROLES, Choices, Setting, UnsettledError
from pricing.policies.columns import Heading, Roles, assign_roles, key_columns, missing_column
from pricing.policies.database import Database, UnreadableError
from pricing.policies.doubts import require_amounts_as_losses, require_places_as_areas
from pricing.policies.opening import file_path, fingerprint, open_file, open_table
from pricing.policies.policies import Policies
from pricing.policies.sorting import sort_rows
from pricing.policies.source import Scan, Source, rewritten

_MOST_KEPT_FILES, _MOST_KEPT_ROWS = 4, 2_000_000

# The argument that names each further key column, and the name that it gives.
Wanted = Sequence[tuple[str, str]]

_kept: dict[tuple[object, ...], Policies] = {}


def load_file(file: str | os.PathLike[str], choices: Choices, wanted: Wanted = ()) -> Policies:
    path = file_path(file)
    state = fingerprint(path)
    known = _kept.pop((*state, choices), None)
    if known is None or not _key_positions(known.heading, known.roles, wanted) <= set(known.keys):
        earlier, known = known.keys if known else (), None
        _make_room(path)
        database = Database(path)
        try:
            known = _load(open_file(path, choices, database), database, choices, wanted, earlier)
            if fingerprint(path) != state:
                raise InputError("file", "it changed while it was read. Try again when it is saved.")
        except OSError as error:
            database.close()
            raise InputError("file", f"it cannot be read ({error.strerror}). Try again.") from None
        except BaseException:
            database.close()
            raise
    _kept[*state, choices] = known
    return known


def load_table(
    table: Tabular, row_numbers: Sequence[int] | None, choices: Choices, wanted: Wanted
) -> Policies:
    return _load(open_table(table, row_numbers), Database(), choices, wanted, ())


def _make_room(path: object) -> None:
    for key in list(_kept):
        rows = sum(len(policies.places) for policies in _kept.values())
        if key[0] == path or len(_kept) >= _MOST_KEPT_FILES or rows > _MOST_KEPT_ROWS:
            del _kept[key]


def _key_positions(heading: Heading, roles: Roles, wanted: Wanted) -> set[int]:
    keys = [positions for role, positions in roles.items() if role not in AMOUNT_ROLES]
    keys += [key_columns(argument, heading, roles, name)[1] for argument, name in wanted]
    return {position for positions in keys for position in positions}


def _load(
    source: Source, database: Database, choices: Choices, wanted: Wanted, earlier: Sequence[int]
) -> Policies:
    heading, roles = source.heading, _roles(source, choices)
    keys = tuple(sorted(_key_positions(heading, roles, wanted).union(earlier)))
    policies = Policies(database, heading, roles, choices, keys, (), source.unit, source.description)
    if not policies.anchors:
        raise missing_column(heading, "area")
    with database.watched("Reading"):
        policies.places = _fill(policies, source).places
    for copy in database.scratch.glob("*.*"):
        copy.unlink()
    counts = {}
    for role in policies.amounts:
        counts[role], blanks = read_odd_texts(database, role, choices.blank)
        if blanks:
            policies.notes.append(f"{role}: {', '.join(dict.fromkeys(blanks))} is read as a blank.")
    policies.notes += settle_decimals(database, counts, choices, source.separator, policies.cell)
    sort_rows(policies)
    require_places_as_areas(policies)
    require_amounts_as_losses(policies)
    database.rows(
        f"CREATE TABLE tallies AS SELECT {', '.join(f'k{position}' for position in keys)}, "
        "count(*) AS rows, min(rowid) AS first FROM policies WHERE kind = 0 GROUP BY ALL"
    )
    database.freeze()
    return policies


def _roles(source: Source, choices: Choices) -> Roles:
    try:
        return assign_roles(source.heading, choices)
    except UnsettledError as error:
        cause, settings = error.cause, error.settings
        if source.holds_cells and source.description.startswith("sheet"):
            cause = f"on {source.description}, {cause}"
        if source.guessed_encoding and not "".join(source.heading.labels).isascii() and len(settings) == 1:
            settings += (Setting("options", "encoding", "NAME"),)
        raise UnsettledError(cause, *settings) from None


def _fill(policies: Policies, source: Source) -> Scan:
    """DuckDB's own reading of a file is kept only if it gave exactly one row for each line."""
    if source.direct and source.rows is None:
        _create_table(policies, source.direct)
        return source.direct
    with suppress(UnreadableError):
        if scan := source.direct:
            count = _create_table(policies, scan)
            places = scan.places if count == len(scan.places) else source.filled_lines()
            if count == len(places):
                policies.empty_lines = len(scan.places) - count
                return scan._replace(places=places)
    amounts = {policies.roles[role][0] for role in policies.amounts}
    scan = rewritten(source, amounts, policies.database.scratch)
    if _create_table(policies, scan) != len(scan.places):
        raise InputError("file", "some of its rows cannot be told apart. Save it again as CSV.")
    return scan


def _create_table(policies: Policies, scan: Scan) -> int:
    fields = ", ".join(f"c{position}" for position in range(len(policies.heading.labels)))
    positions = {role: policies.roles[role][0] for role in policies.amounts}
    steps = [reading_steps(role, f"c{at}", at in scan.numeric) for role, at in positions.items()]
    *inner, last = (", ".join(step) for step in zip(*steps, strict=True))
    query = scan.query
    for step in inner:
        query = f"(SELECT *, {step} FROM {query})"
    keys = ", ".join(f"c{position}::VARCHAR AS k{position}" for position in policies.keys)
    anchors = [f"c{position}::VARCHAR" for role in policies.anchors for position in policies.roles[role]]
    # A text under "!" is empty, or starts with a space.
    lacking = " OR ".join(f"coalesce({anchor}, '') < '!'" for anchor in anchors)
    labelled = "strlen(c0::VARCHAR) < 18 AND (contains(c0::VARCHAR, 'otal') OR contains(c0::VARCHAR, 'OTAL'))"
    policies.database.rows("DROP TABLE IF EXISTS policies")
    return policies.database.value(
        f"CREATE TABLE policies AS SELECT 0::TINYINT AS kind, overhang, hash({fields}) AS digest, {keys}, "
        f"{last}, CASE WHEN {lacking} OR {labelled} THEN concat_ws(chr(9), {fields}) END AS words "
        f"FROM {query}",
        scan.path,
    )
