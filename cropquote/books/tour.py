"""The six headline formulas, a sheet each, on synthetic data."""

from __future__ import annotations

import numpy as np

from cropquote.kit.book import Book
from cropquote.kit.charts import Axis, Plot, add_chart
from cropquote.kit.page import Page, between, one_of
from cropquote.kit.styles import AMOUNT, DECIMAL, GENERAL, PERCENT, PRECISE, RATE, WHOLE

_SYNTHETIC = "The data is synthetic: type or paste your own in the yellow cells."
_ROOM = 60
_LAST = 4 + _ROOM
_MAX_CLASSES = 5


def build() -> Book:
    book = Book("cropquote: a tour")
    generator = np.random.default_rng(2026)
    _burning_cost(book, generator)
    _kmeans_groups(book, generator)
    _fcm_membership(book, generator)
    _weibull_fit(book, generator)
    _mc_premium(book)
    _stoploss_rate(book)
    return book


def _page(book: Book, formula: str, purpose: str, widths: list[float]) -> Page:
    page = book.page(formula, f"{formula}: {purpose}", _SYNTHETIC, widths)
    page.sheet.fit_to_pages(1, 1)
    return page


def _burning_cost(book: Book, generator: np.random.Generator) -> None:
    page = _page(
        book, "BURNING_COST", "past losses as a share of the sums insured", [10, 8, 13, 12, 3, 26, 12, 38]
    )
    years = range(2016, 2026)
    weather = generator.gamma(1.2, 1 / 1.2, len(years))
    rows = []
    for area, rate in (("North", 0.04), ("Centre", 0.07), ("South", 0.13)):
        for year, severity in zip(years, weather, strict=True):
            insured = round(generator.uniform(0.8e6, 1.6e6), -3)
            rows.append(
                (area, year, insured, round(insured * rate * severity * generator.gamma(6, 1 / 6), -2))
            )
    columns = {"area": GENERAL, "year": WHOLE, "sum insured": AMOUNT, "loss": AMOUNT}
    page.input_table("A4", columns, rows, _ROOM, names=("Areas", "Years", "SumsInsured", "Losses"))
    overall = "=BURNING_COST(Losses,SumsInsured)"
    page.output("G4", "Burning cost, all areas", overall, RATE, "BurningCost", overall, headline=True)
    page.input("G5", "One area", "Area", "South")
    by_area = "=BURNING_COST(Losses,SumsInsured,Areas,Area)"
    page.output("G6", "Burning cost of that area", by_area, RATE, "AreaBurningCost", by_area)
    page.explain_errors("F7", "G4", "G6")
    page.headers("F9", ["the last ten years", "burning cost"])
    for row in range(10, 20):
        page.formula(f"F{row}", f"=MAX(Years)-{19 - row}", WHOLE)
        page.formula(
            f"G{row}", f'=IF(COUNTIF(Years,F{row}),BURNING_COST(Losses,SumsInsured,Years,F{row}),"")', RATE
        )
    plots = [Plot("burning cost", "F10:F19", "G10:G19", "columns")]
    add_chart(page, "F21", "Burning cost by year", plots, Axis(), Axis(number="0%"))
    page.print_area("A1:H36")


def _kmeans_groups(book: Book, generator: np.random.Generator) -> None:
    page = _page(book, "KMEANS_GROUPS", "areas gathered into tariff groups", [12, 10, 8, 3, 26, 12, 12, 26])
    rates = generator.lognormal(np.log(0.07), 0.55, 30).round(4)
    rows = [(f"Area {number:02}", rate) for number, rate in enumerate(rates, start=1)]
    page.input_table("A4", {"area": GENERAL, "rate": RATE}, rows, _ROOM, names=(None, "Rates"))
    page.headers("C4", ["group"])
    page.spill("C5", "=KMEANS_GROUPS(Rates,GroupCount)", [WHOLE], _ROOM, name="Groups")
    page.input(
        "F4", "Groups", "GroupCount", 4, WHOLE, between(1, 8, whole=True), "=KMEANS_GROUPS(Rates,GroupCount)"
    )
    top = "=AVERAGEIF(Groups,GroupCount,Rates)"
    page.output("F5", "Mean rate of the top group", top, RATE, "TopGroupRate", headline=True)
    page.explain_errors("E6", "C5")
    page.headers("E8", ["group", "areas", "mean rate"])
    for group, row in enumerate(range(9, 17), start=1):
        page.formula(f"E{row}", f'=IF({group}<=GroupCount,{group},"")', WHOLE)
        page.formula(f"F{row}", f'=IF(E{row}="","",COUNTIF(Groups,E{row}))', WHOLE)
        page.formula(f"G{row}", f'=IF(E{row}="","",AVERAGEIF(Groups,E{row},Rates))', RATE)
    plots = [Plot("areas", f"B5:B{_LAST}", f"C5:C{_LAST}", "points")]
    groups = Axis("group", WHOLE, {"min": 1, "major_unit": 1})
    add_chart(page, "E18", "Each area's rate and group", plots, Axis("rate", "0%"), groups)
    page.print_area("A1:H35")


def _fcm_membership(book: Book, generator: np.random.Generator) -> None:
    widths = [8, 11, 10, *[8.0] * _MAX_CLASSES, 3, 28, 12, 12, 20]
    page = _page(book, "FCM_MEMBERSHIP", "how much each season belongs to each class", widths)
    rain = generator.permutation(np.repeat([520, 760, 980], [7, 13, 10])) + generator.normal(0, 55, 30)
    harvest = 1.25 * rain + generator.normal(0, 80, 30)
    rows = list(zip(range(1996, 2026), harvest.round(), rain.round(), strict=True))
    page.input_table("A4", {"season": WHOLE, "yield, kg/ha": AMOUNT, "rain, mm": AMOUNT}, rows, _ROOM)
    page.define("Seasons", f"B4:C{_LAST}")
    arguments = "Seasons,ClassCount,Fuzziness,Norm"
    page.spill("D4", f"=FCM_MEMBERSHIP({arguments})", [PERCENT] * _MAX_CLASSES, _ROOM + 1, header=True)
    page.input("K4", "Classes", "ClassCount", 3, WHOLE, between(2, _MAX_CLASSES, whole=True))
    page.input("K5", "Fuzziness", "Fuzziness", 2, DECIMAL, between(1.01, 5), "above 1")
    page.input("K6", "Distance", "Norm", "standard", rule=one_of("euclidean", "standard", "mahalanobis"))
    share = f"=AVERAGE(D5:D{_LAST})"
    page.output("K7", "Share of seasons in the worst class", share, PERCENT, "WorstClassShare", headline=True)
    page.text("J8", f"D4 holds =FCM_MEMBERSHIP({arguments})", "note")
    page.explain_errors("J9", "D4")
    page.headers("J10", ["centre of class", "yield, kg/ha", "rain, mm"])
    for number in range(1, _MAX_CLASSES + 1):
        page.formula(f"J{10 + number}", f'=IF({number}<=ClassCount,{number},"")', WHOLE)
    page.spill("K11", f"=FCM_CENTRES({arguments})", [AMOUNT, AMOUNT], _MAX_CLASSES)
    plots = [
        Plot("seasons", f"C5:C{_LAST}", f"B5:B{_LAST}", "points"),
        Plot("centres", "L11:L15", "K11:K15", "points"),
    ]
    add_chart(
        page,
        "J17",
        "Seasons and class centres",
        plots,
        Axis("rain, mm", AMOUNT),
        Axis("yield, kg/ha", AMOUNT),
    )
    page.print_area("A1:M35")


def _weibull_fit(book: Book, generator: np.random.Generator) -> None:
    page = _page(book, "WEIBULL_FIT", "the distribution of a yield", [8, 12, 3, 24, 12, 3, 11, 11, 11, 3, 72])
    rows = list(zip(range(1996, 2026), (2400 * generator.weibull(3.6, 30)).round(), strict=True))
    page.input_table("A4", {"year": WHOLE, "yield, kg/ha": AMOUNT}, rows, _ROOM, names=(None, "Yields"))
    page.heading("D4", "=WEIBULL_FIT(Yields)")
    numbers = [
        GENERAL,
        PRECISE,
        DECIMAL,
        PERCENT,
        DECIMAL,
        DECIMAL,
        PERCENT,
        PRECISE,
        DECIMAL,
        WHOLE,
        *[DECIMAL] * 3,
    ]
    page.block("D5", "=WEIBULL_FIT(Yields)", numbers, name="YieldFit")
    page.output(
        "E19", "Yield of a 1-in-10 bad year", "=DIST_QUANTILE(YieldFit,0.1)", AMOUNT, "BadYear", headline=True
    )
    page.explain_errors("A3", "D5")
    page.headers("G4", ["yield, kg/ha", "fitted", "observed"])
    for step, row in enumerate(range(5, 30)):
        page.formula(f"G{row}", f"=MAX(Yields)*{step}/20", AMOUNT)
    page.spill("H5", "=DIST_CDF(YieldFit,G5:G29)", [PERCENT], 25)
    page.spill("I5", "=DIST_CDF(Yields,G5:G29)", [PERCENT], 25)
    plots = [Plot("fitted", "G5:G29", "H5:H29"), Plot("observed", "G5:G29", "I5:I29", "points")]
    chance = Axis(number="0%", options={"max": 1})
    add_chart(
        page, "K4", "Chance of that yield or less", plots, Axis("yield, kg/ha", AMOUNT), chance, (500, 320)
    )
    page.print_area("A1:K35")


def _mc_premium(book: Book) -> None:
    page = _page(book, "MC_PREMIUM", "the price of a drought cover", [26, 13, 52, 3, 12, 12])
    page.text("A2", "It uses the yields fitted on the WEIBULL_FIT sheet. Change the yellow cells.", "note")
    page.input(
        "B4", "Trigger, kg/ha", "Trigger", 1500, AMOUNT, hint="the cover starts to pay below this yield"
    )
    page.input("B5", "Exhaustion, kg/ha", "Exhaustion", 400, AMOUNT, hint="and pays in full at this one")
    page.input("B6", "Limit, per hectare", "Limit", 1000, AMOUNT)
    page.input("B7", "Simulated years", "Simulations", 100_000, AMOUNT, between(1, 10_000_000, whole=True))
    page.input(
        "B8",
        "Seed",
        "Seed",
        1,
        WHOLE,
        between(1, 1_000_000, whole=True),
        "the same seed gives the same price",
    )
    page.heading("E4", "The cover")
    page.spill(
        "E5", "=COVER_LINEAR(Trigger,Exhaustion,Limit)", [AMOUNT, AMOUNT], 3, header=True, name="Cover"
    )
    premium = "=MC_PREMIUM(YieldFit,Cover,Simulations,Seed)"
    page.output("B10", "Pure premium per hectare", premium, DECIMAL, "Premium", premium, headline=True)
    past = "=EXPECTED_PAYOUT(Yields,Cover)"
    page.output("B11", "Mean payout of past years", past, DECIMAL, "PastPayout", past)
    page.explain_errors("A12", "E5", "B10")
    page.heading("A13", "=MC_SUMMARY(YieldFit,Cover,Simulations,Seed)")
    numbers = [DECIMAL, "0.000000", DECIMAL, DECIMAL, PERCENT, DECIMAL, DECIMAL, AMOUNT, WHOLE]
    page.block("A14", "=MC_SUMMARY(YieldFit,Cover,Simulations,Seed)", numbers)
    page.headers("E9", ["yield, kg/ha", "payout"])
    for step, row in enumerate(range(10, 31)):
        page.formula(f"E{row}", f"=MAX(Trigger,Exhaustion)*{step}/15", AMOUNT)
    page.spill("F10", "=PAYOUT(E10:E30,Cover)", [AMOUNT], 21)
    plots = [Plot("payout", "E10:E30", "F10:F30")]
    add_chart(
        page,
        "A24",
        "What the cover pays",
        plots,
        Axis("yield, kg/ha", AMOUNT),
        Axis(number=AMOUNT),
        (620, 230),
    )
    page.print_area("A1:F36")


def _stoploss_rate(book: Book) -> None:
    page = _page(book, "STOPLOSS_RATE", "the cost of a reinsurance layer", [8, 11, 12, 3, 28, 12, 46])
    ratios = [0.62, 0.48, 1.35, 0.71, 0.55, 2.10, 0.83, 0.40, 1.12, 0.66, 0.58, 1.64, 0.77, 0.45, 0.94]
    rows = list(zip(range(2011, 2026), ratios, strict=True))
    page.input_table("A4", {"year": WHOLE, "loss ratio": PERCENT}, rows, 30, names=(None, "LossRatios"))
    page.headers("C4", ["in the layer"])
    page.spill("C5", "=PAYOUT(LossRatios,COVER_LAYER(LayerLimit,Attachment))", [PERCENT], 30)
    page.input("F4", "Limit", "LayerLimit", 0.8, PERCENT, between(0, 10), "the layer's width, not its top")
    page.input("F5", "Attachment", "Attachment", 1.2, PERCENT, between(0, 10))
    cost = "=STOPLOSS_RATE(LossRatios,LayerLimit,Attachment)"
    page.output("F7", "Layer's cost, share of premium", cost, RATE, "LayerCost", cost, headline=True)
    fitted = "=STOPLOSS_RATE(WEIBULL_FIT(LossRatios),LayerLimit,Attachment)"
    page.output("F8", "The same under a fitted Weibull", fitted, RATE, "FittedLayerCost")
    page.explain_errors("E9", "F7", "F8")
    plots = [
        Plot("loss ratio", "A5:A34", "B5:B34", "points"),
        Plot("in the layer", "A5:A34", "C5:C34", "points"),
    ]
    add_chart(
        page, "E11", "Loss ratios, and what the layer pays", plots, Axis(number=WHOLE), Axis(number="0%")
    )
    page.print_area("A1:G35")
