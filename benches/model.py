"""The integer program of a problem file, which every peer is given alike."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import Any, NamedTuple


@dataclass
class Row:
    """low <= the sum of coefficient * variable <= high. None is no limit."""

    terms: dict[int, int]
    low: int | None
    high: int | None


@dataclass
class Model:
    """Maximize constant + weights * variables, over variables that are 0 or 1."""

    weights: list[int] = field(default_factory=list)
    rows: list[Row] = field(default_factory=list)
    constant: int = 0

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
        return self.constant + sum(weight * x for weight, x in zip(self.weights, whole, strict=True))


class Offer(NamedTuple):
    chosen: int
    weight: int
    cost: int
    amount: int


def add_element(model: Model, costs: dict[int, int], element: dict[str, Any], offers: list[Offer]) -> int:
    """Adds an element's variables and rows. Returns what it is worth in every selection."""
    needs, required = max(element.get("needs", 1), 1), element.get("required")
    amounts: dict[int, int] = {}
    # Offers of one weight and cost share a variable, so plain coverage gets the usual y <= sum of x.
    makers: dict[tuple[int, int], dict[int, int]] = {}
    for offer in offers:
        amounts[offer.chosen] = max(amounts.get(offer.chosen, 0), min(offer.amount, needs))
        makers.setdefault((offer.weight, offer.cost), {})[offer.chosen] = -1
    if required and len(makers) == 1 and offers[0].cost == 0:
        model.limit(amounts, needs, None)
        return offers[0].weight
    taken = []
    for (weight, cost), terms in makers.items():
        taken.append(model.variable(weight))
        costs[taken[-1]] = cost
        model.limit({taken[-1]: 1} | terms, None, 0)
    if len(taken) > 1 or required:
        model.limit(dict.fromkeys(taken, 1), 1 if required else None, 1)
    if any(amount < needs for amount in amounts.values()):
        model.limit(dict.fromkeys(taken, needs) | {chosen: -amount for chosen, amount in amounts.items()}, None, 0)
    return 0


def build(problem: dict[str, Any], target: int | None = None) -> Model:
    """A variable for each set, and one for each element, or for each offer where an element's offers differ.

    With a target, the objective is the negated cost, and the budget and the count are lifted.
    """
    model = Model()
    elements = {element["name"]: element for element in problem.get("elements", [])}
    offers: dict[str, list[Offer]] = {name: [] for name in elements}
    sets: dict[str, int] = {}
    costs: dict[int, int] = {}
    for entry in problem.get("items", []) + problem.get("sets", []):
        chosen = sets[entry["name"]] = model.variable(entry.get("weight", 0))
        required = entry.get("required") or entry.get("existing")
        costs[chosen] = 0 if entry.get("existing") else entry.get("cost", 1)
        if required or entry.get("forbidden"):
            model.limit({chosen: 1}, 1 if required else 0, 0 if entry.get("forbidden") else 1)
        for cover in entry.get("covers", []):
            offer = cover if isinstance(cover, dict) else {"element": cover}
            weight = offer.get("weight", elements[offer["element"]].get("weight", 1))
            offers[offer["element"]].append(Offer(chosen, weight, offer.get("cost", 0), offer.get("amount", 1)))

    # A target that takes every element is stated as the usual set cover, with a row for each.
    worths = {name: max((offer.weight for offer in offers[name]), default=0) for name in elements}
    takes_all = target == sum(worths.values()) + sum(max(weight, 0) for weight in model.weights)
    for name, element in elements.items():
        forced = {"required": True} if takes_all and worths[name] else {}
        model.constant += add_element(model, costs, element | forced, offers[name])

    for pair in problem.get("conflicts", []):
        model.limit({sets[name]: 1 for name in pair}, None, 1)
    for group in problem.get("groups", []):
        model.limit({sets[name]: 1 for name in group["sets"]}, group.get("min"), group.get("max"))
    for limit in problem.get("limits", []):
        model.limit(
            {sets[name]: amount for name, amount in limit["amounts"].items()}, limit.get("min"), limit.get("max")
        )
    if target is not None:
        gains = {index: weight for index, weight in enumerate(model.weights) if weight}
        if gains or target > model.constant:
            model.limit(gains, target - model.constant, None)
        model.weights, model.constant = [-costs[index] for index in range(len(model.weights))], 0
        return model
    if "budget" in problem:
        model.limit({index: cost for index, cost in costs.items() if cost}, None, problem["budget"])
    if "max_selected" in problem:
        model.limit(dict.fromkeys(sets.values(), 1), None, problem["max_selected"])
    return model
