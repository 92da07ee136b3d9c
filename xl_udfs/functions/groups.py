"""Groups of rows that are alike."""

from typing import Annotated

import pricing
from xl_udfs.cells.kinds import Count, Keys, Lines, Numbers, Points, PointsWithGaps, Text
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


@formula(
    "Tariff",
    # The groups are {1, 2} and {10, 12}: 8 apart, and at most 2 wide.
    Example('=PICK(CLUSTER_COMPARE({1;2;10;12},2),2,"dunn")', 4),
)
def cluster_compare(
    data: Annotated[PointsWithGaps, "A row per area, and a column per variable or per year of yields"],
    max_groups: Annotated[Count, "Try 2 groups, then 3, and so on up to this many"],
    method: Annotated[Text, "kmeans, as KMEANS_GROUPS; or yield, as YIELD_CLASSES"] = "kmeans",
) -> object:
    """How good the grouping is for each number of groups, to help choose one.

    The columns are groups, within_ss, explained, silhouette, dunn, connectivity, ad and adm. High is good for
    explained, silhouette and dunn, and low for the others. The last two measure how much the groups change
    when a column is left out, and are empty for one variable.
    """
    return pricing.cluster_compare(data, max_groups, method)


@formula(
    "Tariff",
    # In the row a-b-c, a cannot join c without b.
    Example('=INDEX(CONTIGUOUS_GROUPS({"a";"b";"c"},{0.1;0.5;0.2},{"a","b";"b","c"},2),3,1)', 2),
    paired="areas values weights",
    aligned=("values", "group"),
)
def contiguous_groups(
    areas: Annotated[Keys, "The name or code of each area"],
    values: Annotated[Numbers, "Its value, such as its rate"],
    neighbours: Annotated[Lines, "Two columns of areas that touch; a pair counts both ways"],
    groups: Annotated[Count, "How many groups to make, up to 100"],
    weights: Annotated[Numbers | None, "A weight for each area, such as its sum insured"] = None,
) -> object:
    """Each area's group, numbered from the lowest mean up, with each group in one piece on the map.

    A pair that names an unknown area is ignored. Where the map has more pieces than there are groups, a
    small island joins the group nearest in value.
    """
    return pricing.contiguous_groups(areas, values, neighbours, groups, weights)
