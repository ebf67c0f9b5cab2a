"""The integer program of a problem file, which every peer is given alike."""

from __future__ import annotations

import math
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any, NamedTuple

# The hazards, -ln(1 - p) summed over an element's sets, at which its chance of a detection gets a tangent.
TANGENTS = (0.25, 0.5, 1, 1.5, 2, 3)


@dataclass
class Row:
    """low <= the sum of coefficient * variable <= high. None is no limit."""

    terms: Mapping[int, float]
    low: float | None
    high: float | None


@dataclass
class Model:
    """Maximize constant + weights * variables, over whole variables from 0 to their `uppers`, and the `chances`."""

    weights: list[int] = field(default_factory=list)
    rows: list[Row] = field(default_factory=list)
    constant: int = 0
    uppers: list[int] = field(default_factory=list)
    chances: dict[int, dict[int, float]] = field(default_factory=dict)
    """The continuous variables. Each is the chance that one of some sets detects an element, with their probabilities."""

    def variable(self, weight: int, upper: int = 1) -> int:
        self.weights.append(weight)
        self.uppers.append(upper)
        return len(self.weights) - 1

    def limit(self, terms: Mapping[int, float], low: float | None, high: float | None) -> None:
        self.rows.append(Row(terms, low, high))

    def value(self, point: list[float]) -> float | None:
        """The worth of a point once it is rounded; None if it breaks a row. Only the chances are not exact."""
        whole: list[float] = [round(x) for x in point]
        for chance, probabilities in self.chances.items():
            whole[chance] = 1 - math.prod(1 - p * whole[chosen] for chosen, p in probabilities.items())
        for row in (row for row in self.rows if self.chances.keys().isdisjoint(row.terms)):
            total = sum(coefficient * whole[index] for index, coefficient in row.terms.items())
            if (row.low is not None and total < row.low) or (row.high is not None and total > row.high):
                return None
        return self.constant + sum(weight * x for weight, x in zip(self.weights, whole, strict=True))


class Offer(NamedTuple):
    chosen: int
    weight: int
    cost: int
    amount: int
    probability: float


def add_returns(model: Model, steps: list[dict[str, int]], offers: list[Offer]) -> None:
    """A variable for the units that fill each step."""
    amounts: dict[int, int] = {}
    for offer in offers:
        amounts[offer.chosen] = min(amounts.get(offer.chosen, 0), -offer.amount)
    model.limit({model.variable(step["weight"], step["units"]): 1 for step in steps} | amounts, None, 0)


def add_detection(model: Model, weight: int, offers: list[Offer]) -> None:
    """A chain of first detections, which is exact, from the likeliest set on; and tangents, which tighten its relaxation."""
    probabilities: dict[int, float] = {}
    before: dict[int, float] = {}
    for position, offer in enumerate(sorted(offers, key=lambda offer: -offer.probability), 1):
        probabilities = probabilities | {offer.chosen: offer.probability}
        chance = model.variable(weight if position == len(offers) else 0)
        model.chances[chance] = probabilities
        model.limit({chance: 1, offer.chosen: -offer.probability} | dict.fromkeys(before, -1), None, 0)
        model.limit({chance: 1} | dict.fromkeys(before, offer.probability - 1), None, offer.probability)
        before = {chance: 1}
    for hazard in TANGENTS:
        slope = math.exp(-hazard)
        at_zero = 1 - slope * (1 + hazard)
        # No set need add more than what the tangent lacks of 1.
        gains = {chosen: 1 - at_zero if p == 1 else -slope * math.log1p(-p) for chosen, p in probabilities.items()}
        model.limit(before | {chosen: -min(gain, 1 - at_zero) for chosen, gain in gains.items()}, None, at_zero)


def saturates(element: dict[str, Any], offers: list[Offer]) -> bool:
    return "returns" in element or any(offer.probability < 1 for offer in offers)


def add_element(model: Model, costs: dict[int, int], element: dict[str, Any], offers: list[Offer]) -> int:
    """Adds an element's variables and rows. Returns what it is worth in every selection."""
    needs, required = max(element.get("needs", 1), 1), element.get("required")
    if saturates(element, offers):
        if required:
            model.limit({offer.chosen: 1 for offer in offers}, 1, None)
        if "returns" in element:
            add_returns(model, element["returns"], offers)
        else:
            add_detection(model, element.get("weight", 1), offers)
        return 0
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
            terms = offer.get("cost", 0), offer.get("amount", 1), offer.get("probability", 1)
            offers[offer["element"]].append(Offer(chosen, weight, *terms))

    # A target that takes every element is stated as the usual set cover, with a row for each.
    worths = {name: max((offer.weight for offer in offers[name]), default=0) for name in elements}
    takes_all = target == sum(worths.values()) + sum(max(weight, 0) for weight in model.weights)
    takes_all &= not any(saturates(element, offers[name]) for name, element in elements.items())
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
        model.weights, model.constant = [-costs.get(index, 0) for index in range(len(model.weights))], 0
        return model
    if "budget" in problem:
        model.limit({index: cost for index, cost in costs.items() if cost}, None, problem["budget"])
    if "max_selected" in problem:
        model.limit(dict.fromkeys(sets.values(), 1), None, problem["max_selected"])
    return model
