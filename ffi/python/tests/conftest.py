from pathlib import Path

import numpy as np
import pytest

import maxcover

ROOT = Path(__file__).resolve().parents[3]


@pytest.fixture
def in_data(monkeypatch: pytest.MonkeyPatch) -> None:
    """Works among the command's test files, whose answers were worked out on paper."""
    monkeypatch.chdir(ROOT / "cli/tests/data")


@pytest.fixture(scope="session")
def depot() -> maxcover.Problem:
    return maxcover.read(ROOT / "examples/data/depot.json")


@pytest.fixture(scope="session")
def endless() -> maxcover.Problem:
    """Dense random overlaps, which no test can wait for a proof of."""
    rng = np.random.default_rng(1)
    problem = maxcover.from_matrix(rng.random((800, 800)) < 0.03, weights=rng.integers(100, 200, 800))
    return problem.replace(max_selected=30)
