"""Fuzzy classes, and the covers that pay by membership."""

from typing import Annotated

import pricing
from xl_udfs.cells.kinds import Count, Keys, Number, Numbers, Points, Rows, Text, WordOrMatrix
from xl_udfs.registry import Example, formula

_Data = Annotated[Points, "The observations: a row each, a column per variable"]
_Classes = Annotated[Count, "How many classes to make, from 2 to 100"]
_Fuzziness = Annotated[Number, "Above 1; the higher it is, the more the classes overlap"]
_Norm = Annotated[WordOrMatrix, "euclidean, standard (each variable over its sd), mahalanobis, or a matrix G"]
_Start = Annotated[
    Keys | None, "A crisp class for each row, to start from; by default the best of several starts"
]
_Tolerance = Annotated[Number, "It stops when the memberships change by less than this"]
_Memberships = Annotated[Rows, "A row per season and a column per class, as FCM_MEMBERSHIP gives"]
_Payouts = Annotated[Numbers, "The payout of each class, in the order of the columns; 0 for none"]
_Alpha = Annotated[Number, "The least membership that counts, from 0 to 1"]
_Rule = Annotated[Text, "proportional, to pay each class by its membership; or winner, the largest in full"]


@formula(
    "Fuzzy classes",
    Example("=INDEX(FCM_MEMBERSHIP({30;34;76;80;84;126;130},3),3,2)", 0.9860156642),
    paired="data start",
    aligned=("data", "class"),
)
def fcm_membership(
    data: _Data,
    classes: _Classes,
    fuzziness: _Fuzziness = 2,
    norm: _Norm = "euclidean",
    start: _Start = None,
    tolerance: _Tolerance = 1e-9,
) -> object:
    """How much each row belongs to each fuzzy class: a row per row, a column per class.

    Each row sums to 1. Class 1 has the lowest centre in the first variable. Centres that collapse together
    give #NUM!: the data then shows no such classes.
    """
    return pricing.fcm_membership(data, classes, fuzziness, norm, start, tolerance)


@formula(
    "Fuzzy classes", Example("=INDEX(FCM_CENTRES({30;34;76;80;84;126;130},3),2,1)", 80), paired="data start"
)
def fcm_centres(
    data: _Data,
    classes: _Classes,
    fuzziness: _Fuzziness = 2,
    norm: _Norm = "euclidean",
    start: _Start = None,
    tolerance: _Tolerance = 1e-9,
) -> object:
    """The centres of the classes of FCM_MEMBERSHIP: a row per class, in the data's units."""
    return pricing.fcm_centres(data, classes, fuzziness, norm, start, tolerance)


@formula(
    "Fuzzy classes",
    Example("=FUZZY_PAYOUT({0.1,0.3,0.6},{900,300,0},0.2)", 90),
    aligned=("memberships", "payout"),
)
def fuzzy_payout(
    memberships: _Memberships, payouts: _Payouts, alpha: _Alpha = 0, rule: _Rule = "proportional"
) -> object:
    """What each row is paid, from its memberships of the classes.

    proportional: the sum of membership × payout, over the classes with a membership of at least alpha.
    winner: the whole payout of the class with the largest membership, if that is at least alpha; in a tie,
    the lower payout.
    """
    return pricing.fuzzy_payout(memberships, payouts, alpha, rule)


@formula(
    "Fuzzy classes", Example("=FUZZY_PREMIUM({0.1,0.9;0.5,0.5},{900,0})", 270), paired="memberships weights"
)
def fuzzy_premium(
    memberships: _Memberships,
    payouts: _Payouts,
    alpha: _Alpha = 0,
    rule: _Rule = "proportional",
    weights: Annotated[Numbers | None, "A weight for each row, such as its hectares"] = None,
) -> float:
    """The pure premium of a fuzzy cover: the mean of FUZZY_PAYOUT."""
    return pricing.fuzzy_premium(memberships, payouts, alpha, rule, weights)


@formula("Fuzzy classes", Example('=PICK(FUZZY_SUMMARY({0.1,0.9;0.4,0.6}),1,"return_period")', 4))
def fuzzy_summary(memberships: _Memberships, alpha: _Alpha = 0.5) -> object:
    """The size of each fuzzy class, and how often it comes.

    Gives a table: class, cardinality (the sum of its memberships), relative_cardinality (their mean), height
    (the largest), then the counts of rows in its support (above 0), kernel (equal to 1) and alpha_cut
    (at least alpha), and return_period (1 / relative_cardinality).
    """
    return pricing.fuzzy_summary(memberships, alpha)
