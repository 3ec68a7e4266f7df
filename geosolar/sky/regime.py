"""Disorder and complexity of a day, and the ranking of days by stability (Paulescu & Badescu)."""

from collections.abc import Sequence
from itertools import combinations
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from geosolar.errors import InputError

CRITERIA = {
    "rank_stability": "stability_number",
    "rank_disorder": "disorder_stability",
    "rank_complexity": "complexity_stability",
}


def check_exponents(exponents: Sequence[float]) -> None:
    if len(exponents) != 2 or not all(0 <= exponent < np.inf for exponent in exponents):
        raise InputError(f"The exponents of complexity are {exponents}. Give two numbers of 0 or more.")


def disorder_measures(mean: ArrayLike, exponents: Sequence[float] = (1, 1)) -> pd.DataFrame:
    """Entropy, disorder, order and complexity of series of 0 and 1 (Paulescu & Badescu, equations 5 to 8).

    Args:
        mean: The mean of each series, 0 to 1, such as a day's sunshine number or stability number.
        exponents: a and b in complexity = disorder^a · order^b.

    Returns:
        A row for each mean, with `entropy` in nats, and `disorder`, `order` and `complexity` from 0 to 1.

    Raises:
        InputError: If a mean is outside 0 to 1, or an exponent is negative.

    Examples:
        >>> disorder_measures([0, 0.25, 0.5])["disorder"].round(3).tolist()
        [0.0, 0.811, 1.0]
    """
    from scipy.special import entr

    check_exponents(exponents)
    share = np.atleast_1d(np.asarray(mean, dtype=float))
    if ((share < 0) | (share > 1)).any():
        raise InputError("The mean of a series of 0 and 1 lies between 0 and 1. Give shares, not percent.")
    entropy = entr(share) + entr(1 - share) + 0.0
    disorder = np.minimum(entropy / np.log(2), 1)
    order = 1 - disorder
    complexity = np.where(np.isnan(share), np.nan, disorder ** exponents[0] * order ** exponents[1])
    return pd.DataFrame({"entropy": entropy, "disorder": disorder, "order": order, "complexity": complexity})


def ranks(days: pd.DataFrame) -> pd.DataFrame:
    """Each day's cloud-shade class, named by its lower bound, and its ranks there; 1 is the most stable."""
    shade_class = np.floor((days["cloud_shade"] * 10).round(9)).clip(upper=9) / 10
    by_class = days[list(CRITERIA.values())].groupby(shade_class).rank(method="min")
    ranked = {rank: by_class[criterion].astype("Int64") for rank, criterion in CRITERIA.items()}
    return pd.DataFrame({"cloud_shade_class": shade_class, **ranked}, index=days.index)


def rank_agreement(days: pd.DataFrame) -> list[dict[str, Any]]:
    """For each pair of criteria: the share of days of equal rank, and Spearman's ρ within the classes."""
    ranked = days.dropna(subset=list(CRITERIA))
    classes = ranked["cloud_shade_class"]
    midranks = ranked[list(CRITERIA)].astype(float).groupby(classes).rank()
    # Centred and scaled in its own class, a day weighs the same whatever the size of the class.
    centred = midranks - midranks.groupby(classes).transform("mean")
    scores = centred.div(classes.groupby(classes).transform("size"), axis=0)
    rows = []
    for one, other in combinations(CRITERIA, 2):
        spread = np.sqrt((scores[one] ** 2).sum() * (scores[other] ** 2).sum())
        rows.append(
            {
                "criteria": [one.removeprefix("rank_"), other.removeprefix("rank_")],
                "days": len(ranked),
                "same_rank_share": (ranked[one] == ranked[other]).mean() if len(ranked) else None,
                "spearman": (scores[one] * scores[other]).sum() / spread if spread else None,
            }
        )
    return rows
