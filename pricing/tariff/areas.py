"""The tariff, area by area."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from pricing.arrays import Key, Values
from pricing.errors import InputError
from pricing.experience.sums import ratios
from pricing.inputs.checks import read_option, read_whole, shown
from pricing.inputs.keys import is_blank, key_label, key_text, listed
from pricing.inputs.records import Tabular
from pricing.limits import MAX_GROUPS
from pricing.table import Table
from pricing.tariff.history import NO_REGION, History, read_history, read_thresholds, shares
from pricing.tariff.methods import METHODS, Override, make_tariff
from pricing.tariff.neighbours import read_borders, read_pairs


def tariff_areas(
    experience: Tabular,
    groups: int,
    method: str = "significant",
    thresholds: Mapping[str, Any] | None = None,
    overrides: Values | dict[Any, int] | None = None,
    neighbours: Values | None = None,
) -> Table:
    """Each area's experience, group and rate, from a table of area, year, sum_insured and loss.

    `thresholds` has years, hectares and sum_insured. `overrides` and `neighbours` are pairs: an area and its
    group, and two areas that touch. The methods are described in docs/methods/tariff.md.
    """
    history = read_history(experience)
    groups = read_whole("groups", groups, at_most=MAX_GROUPS)
    method = read_option("method", method, METHODS)
    significant = read_thresholds(thresholds, history).reached(history)
    chosen = {} if overrides is None else _read_overrides(overrides, history.areas, groups)
    tariff = make_tariff(
        history, groups, method, significant, chosen, read_borders(neighbours, history.areas)
    )
    columns: dict[str, Any] = {
        "area": history.areas,
        "region": [None if code == NO_REGION else history.regions[code] for code in history.region],
        "years": history.area_years,
        "hectares": [None] * len(significant) if history.hectares is None else history.hectares.sum(axis=1),
        "sum_insured": history.area_insured,
        "loss": history.area_loss,
        "own_rate": ratios(history.area_loss, history.area_insured),
        "significant": significant,
        "group": tariff.group,
        "basis": tariff.basis,
        "rate": tariff.rate,
        "group_rate": tariff.group_rate,
        "cv": _yearly_cv(history),
    }
    return Table.from_columns(columns)


def _yearly_cv(history: History) -> list[float | None]:
    """The sample sd of each area's yearly rates over their mean; None with one year, or no loss."""
    rates, years = shares(history.loss, history.insured), history.area_years
    mean = shares(rates.sum(axis=1), years)
    squares = ((history.insured > 0) * (rates - mean[:, None]) ** 2).sum(axis=1)
    return list(ratios(np.sqrt(shares(squares, years - 1)), mean * (years > 1)))


def _read_overrides(overrides: Any, areas: Sequence[Key], groups: int) -> dict[int, Override]:
    """By the area's position. A header is skipped, and so is an area with no group beside it."""
    position = {key_text(area): code for code, area in enumerate(areas)}
    chosen: dict[int, Override] = {}
    for row, (area, group) in enumerate(read_pairs("overrides", overrides, "the areas, and their groups")):
        code = position.get(key_text(area))
        is_header = row == 0 and code is None and isinstance(group, str) and not any(map(str.isdigit, group))
        if is_blank(group) or is_header:
            continue
        if code is None:
            found = (
                "a group has no area" if is_blank(area) else f"{shown(str(key_label(area)))} is not an area"
            )
            problem = f"{found}. Correct or remove the row; the areas are {listed(areas)}."
            raise InputError("overrides", problem, row)
        try:
            number = read_whole("overrides", group, at_most=groups)
        except InputError:
            problem = f"found {shown(group)} for {areas[code]}; enter a group from 1 to {groups}."
            raise InputError("overrides", problem, row) from None
        if chosen.setdefault(code, Override(number, row)).group != number:
            raise InputError("overrides", f"{areas[code]} is given two groups. Keep one.", row)
    return chosen
