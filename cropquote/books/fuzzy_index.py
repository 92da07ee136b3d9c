"""A step cover with its double trigger, beside a cover that pays by fuzzy classes (after Tiemtore)."""

from __future__ import annotations

import numpy as np

from cropquote.kit.book import Book
from cropquote.kit.charts import Axis, Plot, add_chart
from cropquote.kit.page import Page, between, one_of
from cropquote.kit.styles import AMOUNT, DECIMAL, GENERAL, PERCENT, SERIES_COLOURS, WHOLE

_ROOM = 2000
_LAST = 5 + _ROOM
_CLASSES = ("total loss", "moderate loss", "small loss", "no loss")
_VARIABLES = ("yield", "yield + rain", "yield + rain + rain days")
_FUZZY = 'Observed,4,Fuzziness,Norm,IF(Start="crisp classes",CrispClasses,""),Tolerance'
_BASIS_RISK = {
    "Losses that are not paid": "miss_rate",
    "Payouts with no loss": "false_alarm_rate",
    "Share of the amount lost left unpaid": "shortfall",
    "Correlation of payout and loss": "correlation",
}


def build() -> Book:
    book = Book("cropquote: a fuzzy index cover")
    _covers(book)
    _alpha(book)
    _classes(book)
    _seasons(book)
    return book


def _covers(book: Book) -> None:
    subtitle = (
        "Method and payouts from Tiemtore's study of cotton in Burkina Faso. The seasons are synthetic."
    )
    page = book.page("Covers", "A step cover beside a fuzzy one", subtitle, [33, 23, 13, 24, 34, 12, 12])
    page.sheet.fit_to_pages(1, 1)
    page.headers("A4", ["class"])
    for row, label in enumerate(_CLASSES, start=5):
        page.text(f"A{row}", f"{row - 4}: {label}", "label")
    page.input_table(
        "B4", {"payout per hectare": AMOUNT}, [[90_000], [34_000], [11_200], [0]], 4, ["Payouts"]
    )
    page.input_table("C4", {"yield under": AMOUNT}, [[560], [650], [800]], 3, ["Thresholds"])
    page.heading("A10", "The step cover")
    page.input(
        "B11", "Second trigger", "SecondTrigger", 1000, AMOUNT, hint="neighbours' yield; blank for none"
    )
    page.heading("A13", "The fuzzy cover")
    page.input("B14", "Classes made from", "Variables", _VARIABLES[2], rule=one_of(*_VARIABLES))
    page.input("B15", "Least membership paid (alpha)", "Alpha", 0.2, PERCENT, between(0, 1))
    page.input("B16", "Rule", "Rule", "proportional", rule=one_of("proportional", "winner"))
    page.input("B17", "Fuzziness", "Fuzziness", 2, DECIMAL, between(1.01, 5))
    norms, starts = one_of("euclidean", "standard", "mahalanobis"), one_of("best of several", "crisp classes")
    page.input(
        "B18", "Distance", "Norm", "euclidean", rule=norms, hint="standard gives each variable the same say"
    )
    page.input("B19", "Start", "Start", "best of several", rule=starts, hint="the study: crisp classes")
    page.input("B20", "Stop at a change of", "Tolerance", 1e-9, hint="the study: 0.5, far from convergence")
    page.heading("A22", "The farmer's true loss")
    page.input("B23", "There is a loss under a yield of", "LossYield", 850, AMOUNT)
    page.input("B24", "Value of one unit of yield", "Price", 235, AMOUNT)
    _comparison(page)


def _comparison(page: Page) -> None:
    page.headers("E4", ["per hectare and season", "step cover", "fuzzy cover"])
    labels = ["Pure premium", "Seasons with a payout", *_BASIS_RISK]
    for row, label in enumerate(labels, start=5):
        page.text(f"E{row}", label, "label")
    for column, cover in (("F", "Step"), ("G", "Fuzzy")):
        page.formula(f"{column}5", f"=AVERAGE({cover}Payouts)", AMOUNT, "headline")
        page.define(f"{cover}Premium", f"{column}5")
        page.book.headlines.append((f"Pure premium of the {cover.lower()} cover", f"{cover}Premium", AMOUNT))
        page.formula(f"{column}6", f"=1-DIST_CDF({cover}Payouts,0)", PERCENT, "output")
        for row, measure in enumerate(_BASIS_RISK.values(), start=7):
            page.formula(
                f"{column}{row}",
                f'=PICK(BASIS_RISK(TrueLosses,{cover}Payouts),"{measure}")',
                PERCENT,
                "output",
            )
    page.output("F12", "Mean true loss", "=AVERAGE(TrueLosses)", AMOUNT, "MeanLoss")
    page.output("F13", "Seasons in the data", "=COUNT(Yields)", AMOUNT, "SeasonCount")
    page.explain_errors("A3", "Seasons!$I$6", "Seasons!$J$6", "Seasons!$K$6", "Seasons!$O$6", "F7")
    plots = [
        Plot(name, _column("C"), _column(letter), "points")
        for name, letter in (("step cover", "J"), ("fuzzy cover", "O"))
    ]
    add_chart(
        page, "E15", "Payout against yield", plots, Axis("yield", AMOUNT), Axis(number=AMOUNT), (420, 320)
    )
    page.print_area("A1:G31")


def _alpha(book: Book) -> None:
    subtitle = "A higher alpha ignores the weaker memberships: the cover pays less often, and costs less."
    page = book.page("Alpha", "The fuzzy cover against alpha", subtitle, [10, 16, 16, 16, 16, 16, 16, 16, 16])
    page.sheet.fit_to_pages(1, 1)
    page.input_table("A4", {"alpha": PERCENT}, [[step / 10] for step in range(10)], 10, rules=[between(0, 1)])
    page.headers("B4", ["pure premium", "seasons paid", "losses not paid", "paid, no loss", "amount unpaid"])
    page.headers("G4", ["step premium", "step seasons paid"])
    for row in range(5, 15):
        terms = f"Memberships,Payouts,A{row},Rule"
        page.formula(f"B{row}", f"=FUZZY_PREMIUM({terms})", AMOUNT)
        page.formula(f"C{row}", f"=1-DIST_CDF(FUZZY_PAYOUT({terms}),0)", PERCENT)
        for column, measure in zip("DEF", _BASIS_RISK.values(), strict=False):
            page.formula(
                f"{column}{row}", f'=PICK(BASIS_RISK(TrueLosses,FUZZY_PAYOUT({terms})),"{measure}")', PERCENT
            )
        page.formula(f"G{row}", "=StepPremium", AMOUNT)
        page.formula(f"H{row}", "=Covers!$F$6", PERCENT)
    for cell, title, fuzzy, step, number in (
        ("A17", "Pure premium", "B", "G", AMOUNT),
        ("E17", "Seasons with a payout", "C", "H", "0%"),
    ):
        plots = [
            Plot("step cover", "A5:A14", f"{step}5:{step}14", "dashes"),
            Plot("fuzzy cover", "A5:A14", f"{fuzzy}5:{fuzzy}14"),
        ]
        add_chart(page, cell, title, plots, Axis("alpha", "0%"), Axis(number=number), (415, 300))
    page.print_area("A1:H32")


def _classes(book: Book) -> None:
    subtitle = (
        "The data decides where the fuzzy classes lie: class 1 is the worst of four, not a 1-in-25 season."
    )
    page = book.page("Classes", "The four fuzzy classes", subtitle, [14, 13, 19, 11, 11, 11, 11, 14])
    page.sheet.fit_to_pages(1, 1)
    page.headers("A4", ["centre of class", "yield", "rain", "rain days", "crisp share"])
    for number in range(1, 5):
        page.text(f"A{4 + number}", _CLASSES[number - 1], "label")
        page.formula(f"E{4 + number}", f"=COUNTIF(CrispClasses,{number})/SeasonCount", PERCENT)
    page.spill("B5", f"=FCM_CENTRES({_FUZZY})", [AMOUNT] * 3, 4)
    numbers = [WHOLE, DECIMAL, PERCENT, PERCENT, WHOLE, WHOLE, WHOLE, "0.0"]
    page.spill("A10", "=FUZZY_SUMMARY(Memberships,Alpha)", numbers, 5, header=True)
    plots = [
        Plot(label, _column("C"), _column(letter), "points", SERIES_COLOURS[colour])
        for label, letter, colour in zip(_CLASSES, "KLMN", (3, 1, 2, 0), strict=True)
    ]
    membership = Axis(number="0%", options={"max": 1})
    add_chart(page, "A16", "Membership against yield", plots, Axis("yield", AMOUNT), membership, (760, 320))
    page.print_area("A1:H32")


def _seasons(book: Book) -> None:
    subtitle = f"Synthetic data: paste up to {_ROOM:,} rows of your own, detrended and from comparable areas."
    page = book.page(
        "Seasons", "The seasons, and what each cover pays", subtitle, [14, 8, 9, 9, 9, 12, 10, *[11] * 8]
    )
    page.text(
        "A3",
        "The last two inputs are optional. With no farm yield, the yield itself gives the true loss.",
        "note",
    )
    columns = {"area": GENERAL, "season": WHOLE} | dict.fromkeys(
        ["yield", "rain", "rain days", "neighbours' yield", "farm yield"], AMOUNT
    )
    names = (None, None, "Yields", None, None, "NeighbourYields", "FarmYields")
    page.input_table("A5", columns, _sample(), _ROOM, names)
    page.headers(
        "H5",
        ["crisp class", "true loss", "step payout", *(f"class {n}" for n in range(1, 5)), "fuzzy payout"],
    )
    page.sheet.set_row(4, 28)
    page.sheet.freeze_panes(5, 0)
    page.sheet.repeat_rows(4)

    passed = "+".join(f"(Yields>=INDEX(Thresholds,{number}))" for number in (1, 2, 3))
    page.spill("H6", f'=IF(Yields="","",1+{passed})', [WHOLE], _ROOM, name="CrispClasses")
    farm = 'IF(Yields="","",IF(FarmYields="",Yields,FarmYields))'
    page.spill(
        "I6", f"=PAYOUT({farm},COVER_LINEAR(LossYield,0,LossYield*Price))", [AMOUNT], _ROOM, name="TrueLosses"
    )
    steps = "COVER_STEPS(Thresholds,Covers!$B$5:$B$7)"
    paid = f'=PAYOUT(Yields,{steps},IF(SecondTrigger="","",NeighbourYields),SecondTrigger)'
    page.spill("J6", paid, [AMOUNT], _ROOM, name="StepPayouts")
    count = f'IF(Variables="{_VARIABLES[0]}",1,IF(Variables="{_VARIABLES[1]}",2,3))'
    book.writer.define_name("Observed", f"=Seasons!$C$6:INDEX(Seasons!$C${_LAST}:$E${_LAST},1,{count})")
    page.spill("K6", f"=FCM_MEMBERSHIP({_FUZZY})", [PERCENT] * 4, _ROOM, name="Memberships")
    page.spill("O6", "=FUZZY_PAYOUT(Memberships,Payouts,Alpha,Rule)", [AMOUNT], _ROOM, name="FuzzyPayouts")
    page.print_area("A1:O155")


def _column(letter: str) -> str:
    return f"Seasons!${letter}$6:${letter}${_LAST}"


def _sample() -> list[tuple[object, ...]]:
    """Five areas over 30 seasons, which share each season's rain."""
    generator = np.random.default_rng(2018)
    shape = 5, 30
    wetness = 0.8 * generator.normal(size=shape[1]) + 0.6 * generator.normal(size=shape)
    rain, days = 900 + 130 * wetness, 66 + 6 * wetness + generator.normal(0, 4, shape)
    yields = 1000 + 170 * wetness + generator.normal(0, 150, shape)
    neighbours = (yields.sum(axis=0) - yields) / (shape[0] - 1)
    farm = np.maximum(yields + generator.normal(0, 110, shape), 0)
    table = np.stack([yields, rain, days, neighbours, farm], axis=-1).round()
    return [(f"Area {area + 1}", 1996 + season, *table[area, season]) for area, season in np.ndindex(shape)]
