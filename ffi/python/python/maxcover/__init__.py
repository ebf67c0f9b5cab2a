"""Exact sensor placement and facility location.

A constructor makes a `Problem` of sensors that cover targets, and `Problem.solve` finds the best selection and proves it:

    >>> import maxcover
    >>> distances = [[1, 9], [2, 8], [9, 3]]  # a client a row, a site a column
    >>> result = maxcover.from_cost_matrix(distances, radius=5).solve(max_selected=1)
    >>> result.status, result.value, result.selected
    ('optimal', 2, [0])
"""

from ._chama import from_coverage, from_impact
from ._errors import InputError, InputWarning, Interrupted
from ._files import from_dict, read
from ._graphs import from_graph
from ._matrices import from_cost_matrix, from_items, from_matrix, p_median
from ._native import VERSION as __version__
from ._pairs import from_pairs
from ._points import from_areas, from_points
from ._problem import Problem
from ._progress import Progress
from ._results import Curve, Result, Score, Selection, Step
from ._rules import Limit
from ._solver import Solver

__all__ = [
    "Curve",
    "InputError",
    "InputWarning",
    "Interrupted",
    "Limit",
    "Problem",
    "Progress",
    "Result",
    "Score",
    "Selection",
    "Solver",
    "Step",
    "__version__",
    "from_areas",
    "from_cost_matrix",
    "from_coverage",
    "from_dict",
    "from_graph",
    "from_impact",
    "from_items",
    "from_matrix",
    "from_pairs",
    "from_points",
    "p_median",
    "read",
]
