"""Fuzzy classes, and the covers that pay by membership."""

from typing import Annotated

import pricing
from xl_udfs.cells.kinds import Count, Keys, Number, Points, WordOrMatrix
from xl_udfs.registry import Example, formula

_Data = Annotated[Points, "The observations: a row each, a column per variable"]
_Classes = Annotated[Count, "How many classes to make, from 2 to 100"]
_Fuzziness = Annotated[Number, "Above 1; the higher it is, the more the classes overlap"]
_Norm = Annotated[WordOrMatrix, "euclidean, standard (each variable over its sd), mahalanobis, or a matrix G"]
_Start = Annotated[
    Keys | None, "A crisp class for each row, to start from; by default the best of several starts"
]
_Tolerance = Annotated[Number, "It stops when the memberships change by less than this"]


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
