"""The integer program of a problem file, which every peer is given alike."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import Any


@dataclass
class Row:
    """low <= the sum of coefficient * variable <= high. None is no limit."""

    terms: dict[int, int]
    low: int | None
    high: int | None


@dataclass
class Model:
    """Maximize weights * variables, over variables that are 0 or 1."""

    weights: list[int] = field(default_factory=list)
    rows: list[Row] = field(default_factory=list)

    def variable(self, weight: int) -> int:
        self.weights.append(weight)
        return len(self.weights) - 1

    def limit(self, terms: dict[int, int], low: int | None, high: int | None) -> None:
        self.rows.append(Row(terms, low, high))

    def value(self, point: list[float]) -> int | None:
        """The worth of a point once it is rounded, in exact arithmetic; None if it breaks a row."""
        whole = [round(x) for x in point]
        for row in self.rows:
            total = sum(coefficient * whole[index] for index, coefficient in row.terms.items())
            if (row.low is not None and total < row.low) or (row.high is not None and total > row.high):
                return None
        return sum(weight * x for weight, x in zip(self.weights, whole, strict=True))


def build(problem: dict[str, Any]) -> Model:
    """A variable for each set, and one for each element, or for each offer where an element's offers differ."""
    model = Model()
    elements = {element["name"]: element for element in problem.get("elements", [])}
    offers: dict[str, list[tuple[int, int, int]]] = {name: [] for name in elements}
    sets: dict[str, int] = {}
    costs: dict[int, int] = {}
    for entry in problem.get("items", []) + problem.get("sets", []):
        chosen = sets[entry["name"]] = model.variable(entry.get("weight", 0))
        costs[chosen] = entry.get("cost", 1)
        if entry.get("required") or entry.get("forbidden"):
            model.limit({chosen: 1}, 1 if entry.get("required") else 0, 0 if entry.get("forbidden") else 1)
        for cover in entry.get("covers", []):
            offer = cover if isinstance(cover, dict) else {"element": cover}
            weight = offer.get("weight", elements[offer["element"]].get("weight", 1))
            offers[offer["element"]].append((chosen, weight, offer.get("cost", 0)))

    for name, element in elements.items():
        # Offers of one weight and cost share a variable, so plain coverage gets the usual y <= sum of x.
        makers: dict[tuple[int, int], dict[int, int]] = {}
        for chosen, weight, cost in offers[name]:
            makers.setdefault((weight, cost), {})[chosen] = -1
        taken = []
        for (weight, cost), terms in makers.items():
            taken.append(model.variable(weight))
            costs[taken[-1]] = cost
            model.limit({taken[-1]: 1} | terms, None, 0)
        if len(taken) > 1 or element.get("required"):
            model.limit(dict.fromkeys(taken, 1), 1 if element.get("required") else None, 1)
        if element.get("needs", 1) > 1:
            model.limit(dict.fromkeys(taken, element["needs"]) | {offer[0]: -1 for offer in offers[name]}, None, 0)

    if "budget" in problem:
        model.limit({index: cost for index, cost in costs.items() if cost}, None, problem["budget"])
    if "max_selected" in problem:
        model.limit(dict.fromkeys(sets.values(), 1), None, problem["max_selected"])
    for pair in problem.get("conflicts", []):
        model.limit({sets[name]: 1 for name in pair}, None, 1)
    for group in problem.get("groups", []):
        model.limit({sets[name]: 1 for name in group["sets"]}, group.get("min"), group.get("max"))
    return model
