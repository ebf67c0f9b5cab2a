"""The optima are those of spopt and Chama, with HiGHS under them."""

from collections.abc import Callable
from functools import partial

import numpy as np
import pytest

pytest.importorskip("spopt")
pytest.importorskip("chama")

from switches import Region, Switch, coverage, impact, maximal_covering, p_median, set_covering

SITES = 45
SWITCHES: dict[str, Callable[[Region], Switch]] = {
    "maximal covering": maximal_covering,
    "predefined facilities": partial(maximal_covering, predefined=(np.arange(SITES) == 7).astype(int)),
    "set covering": set_covering,
    "p-median": p_median,
    "impact": impact,
    "impact by count": partial(impact, weighed=False),
    "coverage": coverage,
    "coverage by count": partial(coverage, weighed=False),
    "redundancy": partial(coverage, redundancy=1),
}


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize("name", SWITCHES)
def test_the_optimum_is_the_same(name: str, seed: int) -> None:
    before, after = SWITCHES[name](Region(150, SITES, seed))
    assert after() == pytest.approx(before(), rel=1e-9)
