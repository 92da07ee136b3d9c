"""Groups of rows that are alike."""

from typing import Annotated

import pricing
from xl_udfs.cells.kinds import Count, Numbers, Points, Text
from xl_udfs.registry import Example, formula


@formula(
    "Tariff",
    Example("=INDEX(KMEANS_GROUPS({0.21;0.02;0.09;0.03;0.2;0.1},3),3,1)", 2),
    paired="data weights",
    aligned=("data", "group"),
)
def kmeans_groups(
    data: Annotated[Points, "The values to group: a row per area, a column per variable"],
    groups: Annotated[Count, "How many groups to make, up to 100"],
    weights: Annotated[Numbers | None, "A weight for each row, such as its sum insured"] = None,
    norm: Annotated[Text, "euclidean, or standard to divide each variable by its sd"] = "euclidean",
) -> object:
    """Each row's group, numbered from the lowest centre up.

    With one variable the grouping is the exact optimum. With several, it is the best of seeded restarts.
    """
    return pricing.kmeans_groups(data, groups, weights, norm)
