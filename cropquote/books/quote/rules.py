"""What makes an input wrong, and what to tell the broker. Each function gives the formula of a message."""

from __future__ import annotations

from collections.abc import Iterable, Sequence

from cropquote.books.quote import inputs
from cropquote.books.quote.words import Words

# A condition under which the input is wrong, and the formula of the text that says so.
Fault = tuple[str, str]


def first_of(faults: Iterable[Fault]) -> str:
    """The text of the first fault that holds, or "". So a condition may rely on those before it failing."""
    formula = '""'
    for condition, text in reversed(list(faults)):
        formula = f"IF({condition},{text},{formula})"
    return formula


def filled_in(text: str, value: str) -> str:
    return f'SUBSTITUTE({text},"#",{value})'


class Rules:
    def __init__(self, words: Words) -> None:
        self._words = words
        self._missing = words("it is empty. Fill it in.", "la cellule est vide. Remplissez-la.")

    def single_inputs(self) -> dict[str, list[Fault]]:
        """The faults of each named input."""
        words = self._words
        no_quota_share = [("N(Cession)=0", '""')]
        backwards = words("it must come after the start.", "elle doit suivre la date d'effet.")
        language = [
            ('AND(LEFT(Language,2)<>"en",LEFT(Language,2)<>"fr")', self._choose(("English", "Français")))
        ]
        scale = words(
            "the commission must fall as the loss ratio rises. Correct the scale.",
            "la commission doit baisser quand le S/P monte. Corrigez l'échelle.",
        )
        return {
            **{name: [(f'TRIM({name})=""', self._missing)] for name in ("Cedant", "Currency")},
            # These may be empty. Reading them is enough to catch an error value.
            **{name: [(f'{name}=""', '""')] for name in ("Business", "Broker")},
            "Inception": self._date("Inception"),
            "Expiry": [*self._date("Expiry"), ("Expiry<=N(Inception)", backwards)],
            "Language": language,
            "Basis": self._option("Basis", inputs.BASES),
            "Subject": self._number("Subject", positive=True),
            "Share": self._percentage("Share", 1, positive=True),
            "CatLoss": [
                ('CatLoss&CatPeriod=""', '""'),
                *self._loss("CatLoss", positive=True),
                *self._catastrophe(),
            ],
            "CatPeriod": [('CatLoss&CatPeriod=""', '""'), *self._period("CatPeriod")],
            "Family": self._option("Family", inputs.FAMILIES),
            "CvFrom": self._option("CvFrom", inputs.CV_SOURCES),
            "TypedCv": [('CvFrom<>"typed CV"', '""'), *self._percentage("TypedCv", 5, positive=True)],
            "Method": self._option("Method", inputs.METHODS),
            "SdLoad": self._percentage("SdLoad", 2),
            "Expenses": self._percentage("Expenses", 0.99),
            "MinRateOnLine": self._percentage("MinRateOnLine", 0.99),
            "Cession": [('Cession=""', '""'), *self._percentage("Cession", 1)],
            "PremiumRate": [
                ('OR(N(Cession)=0,Basis="premium")', '""'),
                *self._percentage("PremiumRate", 1, positive=True),
            ],
            "MaxCommission": no_quota_share + self._percentage("MaxCommission", 0.99),
            "LowLossRatio": no_quota_share + self._percentage("LowLossRatio", 3),
            "MinCommission": [
                *no_quota_share,
                *self._percentage("MinCommission", 0.99),
                ("MinCommission>N(MaxCommission)", scale),
            ],
            "HighLossRatio": [
                *no_quota_share,
                *self._percentage("HighLossRatio", 3),
                ("HighLossRatio<=N(LowLossRatio)", scale),
            ],
        }

    def year(self, position: int) -> list[Fault]:
        """A season such as 2019/20 is a year; a pasted header or total is not."""
        year, loss = inputs.year_cells(position)
        start = f"IFERROR(VALUE(LEFT({year},4)),0)"
        no_year = self._words(
            "this row has no year. Type one, such as 2019, or clear the row.",
            "cette ligne n'a pas d'année. Saisissez-en une (2019) ou effacez la ligne.",
        )
        twice = self._words("# is given twice. Keep one row.", "# figure deux fois. Gardez une seule ligne.")
        earlier = [inputs.year_cells(other)[0] for other in (0, position)]
        repeats = f"COUNTIF({earlier[0]}:{earlier[1].partition('!')[2]},{year})>1"
        return [
            (f'{year}&{loss}=""', '""'),
            (f"OR({start}<1800,{start}>2200)", no_year),
            (repeats, filled_in(twice, year)),
            *[(condition, f'{year}&", "&{text}') for condition, text in self._loss(loss)],
        ]

    def history(self) -> list[Fault]:
        short = self._words(
            "only # year(s) of losses. A quote needs at least 3, and ten or more are better.",
            "seulement # année(s) de sinistres. Il en faut au moins 3, et de préférence dix.",
        )
        no_loss = self._words(
            "no year has a loss. Give a catastrophe and a typed CV.",
            "aucune année n'a de sinistre. Indiquez une catastrophe et un CV.",
        )
        flat = self._words(
            "every year is the same, so it gives no CV. Type one.",
            "toutes les années sont égales et ne donnent pas de CV. Saisissez-en un.",
        )
        return [
            ("COUNT(Losses)<3", filled_in(short, "COUNT(Losses)")),
            ("MAX(Losses)+N(CatLoss)=0", no_loss),
            ('AND(CvFrom="history",MAX(Losses)=MIN(Losses))', flat),
        ]

    def layer(self, position: int) -> list[Fault]:
        words = self._words
        limit, attachment = inputs.layer_cells(position)
        overlap = words(
            "it overlaps layer #. Raise an attachment or lower a limit: a limit is a width, not a top.",
            "elle chevauche la tranche #. Relevez une priorité ou baissez une portée (sa largeur).",
        )
        too_high = words(
            "it ends above 100% of the sum insured. Lower the limit, or change the basis.",
            "elle dépasse 100 % du capital assuré. Baissez la portée ou changez d'assiette.",
        )
        faults = [(f'{limit}&{attachment}=""', '""' if position else self._missing)]
        for cell, name in ((limit, words("limit", "portée")), (attachment, words("attachment", "priorité"))):
            faults += [(wrong, f'{name}&", "&{text}') for wrong, text in self._loss(cell, cell == limit)]
        faults.append((f'AND(Basis="sum insured",{limit}+{attachment}>1+1E-9)', too_high))
        for number, (width, start) in enumerate(map(inputs.layer_cells, range(position)), start=1):
            shared = f"MIN({attachment}+{limit},N({start})+N({width}))-MAX({attachment},N({start}))"
            faults.append((f"{shared}>1E-9", filled_in(overlap, str(number))))
        return faults

    def point(self, position: int) -> list[Fault]:
        loss, period = inputs.point_cells(position)
        low = self._words(
            "it is not above the mean of the history. Give the loss of a bad year.",
            "elle ne dépasse pas la moyenne de l'historique. Indiquez une mauvaise année.",
        )
        return [
            ('CvFrom<>"return periods"', '""'),
            (f'{loss}&{period}=""', '""' if position else self._missing),
            *self._loss(loss, positive=True),
            *self._period(period),
            (f"AND({period}>=5,{loss}*COUNT(Losses)<=SUM(Losses))", low),
        ]

    def _catastrophe(self) -> list[Fault]:
        """A level that ordinary years reach would spread them over decades, and so cut the price."""
        common = self._words(
            "# past years reach it, too many for its return period. Raise it, or shorten the period.",
            "# années passées l'atteignent, trop pour sa période. Relevez l'une ou réduisez l'autre.",
        )
        seen = 'COUNTIF(Losses,">="&CatLoss)'
        return [(f"AND({seen}>2,{seen}*N(CatPeriod)>4*COUNT(Losses))", filled_in(common, seen))]

    def _number(self, cell: str, positive: bool = False) -> list[Fault]:
        words = self._words
        text = words(
            '"#" is text. Type a number, or paste it as a value.',
            "« # » est du texte. Saisissez un nombre ou collez-le comme valeur.",
        )
        if positive:
            sign = f"{cell}<=0", words("it must be above 0.", "la valeur doit être supérieure à 0.")
        else:
            sign = f"{cell}<0", words("it cannot be negative.", "la valeur ne peut pas être négative.")
        return [
            (f'{cell}=""', self._missing),
            (f"NOT(ISNUMBER({cell}))", filled_in(text, f"LEFT({cell},30)")),
            sign,
        ]

    def _percentage(self, cell: str, most: float | str, positive: bool = False) -> list[Fault]:
        text = self._words(
            "#% is too high. Was the % sign left out? Type 30%, not 30.",
            "# % est trop élevé. Le signe % manque-t-il ? Saisissez 30 %, et non 30.",
        )
        return [*self._number(cell, positive), (f"{cell}>{most}", filled_in(text, f"ROUND({cell}*100,0)"))]

    def _loss(self, cell: str, positive: bool = False) -> list[Fault]:
        basis = self._words(
            "#% is more than the sum insured. Type 30%, not 30; or set the basis to premium.",
            "# % dépasse le capital assuré. Saisissez 30 %, et non 30 ; ou changez d'assiette (Basis).",
        )
        over = f'AND(Basis="sum insured",{cell}>1)', filled_in(basis, f"ROUND({cell}*100,0)")
        *faults, too_high = self._percentage(cell, inputs.MOST_RATIO, positive)
        return [*faults, over, too_high]

    def _period(self, cell: str) -> list[Fault]:
        text = self._words(
            "a return period is from 2 to 10,000 years.", "une période de retour va de 2 à 10 000 ans."
        )
        return [*self._number(cell), (f"OR({cell}<2,{cell}>10000)", text)]

    def _date(self, cell: str) -> list[Fault]:
        text = self._words("type a date, such as 2027-01-01.", "saisissez une date, telle que 2027-01-01.")
        return [(f"OR(N({cell})<20000,N({cell})>200000)", text)]

    def _option(self, cell: str, options: Sequence[str]) -> list[Fault]:
        return [
            ("AND({})".format(",".join(f'{cell}<>"{option}"' for option in options)), self._choose(options))
        ]

    def _choose(self, options: Sequence[str]) -> str:
        return filled_in(self._words("choose one of: #.", "choisissez parmi : #."), f'"{", ".join(options)}"')
