"""Native charts, in one look."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Any, Literal, NamedTuple

from cropquote.kit.page import Page
from cropquote.kit.styles import BASE, GENERAL, GREY, INK, RULE, SERIES_COLOURS

_FONT = {"name": BASE["font_name"], "size": 9, "color": GREY, "bold": False}


class Plot(NamedTuple):
    """One series. `x` and `y` are cells of the chart's page, or references with their sheet.

    `columns` and `trend` put x on a category axis; the others put it on a scale. On a scale, Excel
    misplaces every point if one x is text, even "": give unused rows a blank or #N/A.
    """

    name: str
    x: str
    y: str
    look: Literal["columns", "trend", "line", "dashes", "points"] = "line"
    colour: str = ""
    whiskers: tuple[str, str] | None = None  # cells of the chart's page: the lengths below and above each y


class Axis(NamedTuple):
    title: str = ""
    number: str = GENERAL
    options: Mapping[str, Any] | None = None  # XlsxWriter's, such as min, max or log_base


def add_chart(
    page: Page,
    cell: str,
    title: str,
    plots: Sequence[Plot],
    x: Axis,
    y: Axis,
    size: tuple[int, int] = (520, 290),
) -> None:
    """A chart with its top left corner in `cell`; `size` is in pixels."""
    charts: dict[str, Any] = {}
    for position, plot in enumerate(plots):
        kind = {"columns": "column", "trend": "line"}.get(plot.look, "scatter")
        if kind not in charts:
            charts[kind] = page.book.writer.add_chart({"type": kind})
        cells = [
            reference if "!" in reference else page.reference(reference) for reference in (plot.x, plot.y)
        ]
        look = _look(plot.look, plot.colour or SERIES_COLOURS[position % len(SERIES_COLOURS)])
        if plot.whiskers:
            below, above = (f"={page.reference(lengths)}" for lengths in plot.whiskers)
            bars = {"type": "custom", "minus_values": below, "plus_values": above, "line": {"color": INK}}
            look["y_error_bars"] = bars
        charts[kind].add_series(
            {"name": plot.name, "categories": f"={cells[0]}", "values": f"={cells[1]}", **look}
        )
    chart, *others = charts.values()
    for other in others:
        chart.combine(other)
    chart.set_title({"name": title, "name_font": _FONT | {"size": 11, "bold": True, "color": INK}})
    chart.set_x_axis(_axis(x) | {"major_gridlines": {"visible": False}})
    chart.set_y_axis(_axis(y) | {"major_gridlines": {"visible": True, "line": {"color": RULE, "width": 0.5}}})
    chart.set_legend({"position": "bottom", "font": _FONT} if len(plots) > 1 else {"none": True})
    chart.set_chartarea({"border": {"color": RULE}})
    chart.set_size({"width": size[0], "height": size[1]})
    chart.show_na_as_empty_cell()
    page.sheet.insert_chart(cell, chart, {"description": title})


def _look(look: str, colour: str) -> dict[str, Any]:
    if look == "columns":
        return {"fill": {"color": colour}, "gap": 50}
    if look == "points":
        marker = {"type": "circle", "size": 5, "fill": {"color": colour}, "border": {"color": colour}}
        return {"marker": marker, "line": {"none": True}}
    dashes = {"dash_type": "dash"} if look == "dashes" else {}
    return {"marker": {"type": "none"}, "line": {"color": colour, "width": 1.75, **dashes}}


def _axis(axis: Axis) -> dict[str, Any]:
    fonts = {"name_font": _FONT, "num_font": _FONT, "line": {"color": RULE}}
    return {
        "name": axis.title,
        "num_format": axis.number,
        "label_position": "low",
        **fonts,
        **(axis.options or {}),
    }
