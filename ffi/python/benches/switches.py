"""Times spopt and Chama, with HiGHS under them, against maxcover, from the user's arrays or frames to the answer.

It prints a Markdown table. The exit status is 1 if the optima differ.
"""

import argparse
import math
import statistics
import sys
import time
from collections.abc import Callable
from importlib.metadata import version
from typing import Any

import chama.optimize
import numpy as np
import pandas as pd
import pulp
import spopt.locate

import maxcover

# The mean number of sites that a client would have in reach if they were spread evenly.
DEPTH = 8
UNDETECTED = 2000.0


class Region:
    """Clients and sites in a square of 10 km. Half of them lie in towns, and the rest anywhere."""

    def __init__(self, clients: int, sites: int, seed: int) -> None:
        rng = np.random.default_rng(seed)
        points = rng.uniform(0, 10_000, (clients + sites, 2))
        towns = rng.choice(points[:12], len(points))
        points = np.where(rng.random((len(points), 1)) < 0.5, rng.normal(towns, 700), points)
        self.distances = np.linalg.norm(points[:clients, None] - points[clients:], axis=2)
        self.people = rng.integers(1, 1000, clients)
        self.radius = 10_000 * math.sqrt(DEPTH / math.pi / sites)
        self.count = max(sites // 15, 2)
        self.near = self.distances <= self.radius
        self.reachable = self.distances[self.near.any(axis=1)]

        # Chama takes labels only as objects.
        names = np.array([f"c{client}" for client in range(clients)], object)
        sensors = np.array([f"s{site}" for site in range(sites)], object)
        rows, columns = np.nonzero(self.near)
        impacts = UNDETECTED * self.distances[self.near] / self.radius
        self.impact = frame({"Scenario": names[rows], "Sensor": sensors[columns], "Impact": impacts})
        chances = self.people / self.people.sum()
        self.scenario = frame({"Scenario": names, "Undetected Impact": UNDETECTED, "Probability": chances})
        self.sensor = frame({"Sensor": sensors, "Cost": rng.integers(100, 300, sites).astype(float)})
        self.coverage = frame({"Sensor": sensors, "Coverage": [list(names[seen]) for seen in self.near.T]})
        self.entity = frame({"Entity": names, "Weight": self.people.astype(float)})
        self.budget = 150 * self.count


def frame(columns: dict[str, Any]) -> Any:
    table = pd.DataFrame(columns)
    return table.astype({heading: object for heading in ("Scenario", "Sensor", "Entity") if heading in columns})


def by_spopt(model: Any) -> float:
    # spopt's tables of who serves whom are left out, which saves it time.
    model.solve(pulp.HiGHS(msg=False, gapRel=0), results=False)
    return float(model.problem.objective.value())


def by_chama(formulation: Any, **arguments: Any) -> float:
    options = {"mip_rel_gap": 0}
    return float(formulation.solve(**arguments, mip_solver_name="appsi_highs", solver_options=options)["Objective"])


def proved(result: maxcover.Result, figure: str) -> float:
    return float(getattr(result, figure)) if result.status == "optimal" else math.nan


Switch = tuple[Callable[[], float], Callable[[], float]]
"""The peer's call and maxcover's. Each returns the optimum."""


def maximal_covering(region: Region, predefined: Any = None) -> Switch:
    def before() -> float:
        arguments = region.distances, region.people, region.radius, region.count
        return by_spopt(spopt.locate.MCLP.from_cost_matrix(*arguments, predefined_facilities_arr=predefined))

    def after() -> float:
        problem = maxcover.from_cost_matrix(region.distances, region.radius, weights=region.people)
        required = None if predefined is None else predefined.astype(bool)
        return proved(problem.solve(max_selected=region.count, require=required), "value")

    return before, after


def set_covering(region: Region) -> Switch:
    return (
        lambda: by_spopt(spopt.locate.LSCP.from_cost_matrix(region.reachable, region.radius)),
        lambda: proved(maxcover.from_cost_matrix(region.reachable, region.radius).solve(target="100%"), "cost"),
    )


def p_median(region: Region) -> Switch:
    def after() -> float:
        problem = maxcover.p_median(region.distances, weights=region.people)
        return proved(problem.solve(max_selected=region.count), "total_impact")

    return lambda: by_spopt(spopt.locate.PMedian.from_cost_matrix(region.distances, region.people, region.count)), after


def impact(region: Region, *, weighed: bool = True) -> Switch:
    given = {"impact": region.impact, "scenario": region.scenario, "sensor": region.sensor}
    given |= {"use_sensor_cost": weighed, "use_scenario_probability": weighed}
    budget = region.budget if weighed else region.count
    return (
        lambda: by_chama(chama.optimize.ImpactFormulation(), **given, sensor_budget=budget),
        lambda: proved(maxcover.from_impact(**given).solve(budget=budget), "mean_impact"),
    )


def coverage(region: Region, *, weighed: bool = True, redundancy: int = 0) -> Switch:
    given = {"coverage": region.coverage, "sensor": region.sensor, "entity": region.entity, "redundancy": redundancy}
    given |= {"use_sensor_cost": weighed, "use_entity_weight": weighed}
    budget = region.budget if weighed else region.count
    return (
        lambda: by_chama(chama.optimize.CoverageFormulation(), **given, sensor_budget=budget),
        lambda: proved(maxcover.from_coverage(**given).solve(budget=budget), "value"),
    )


# Each switch, with its numbers of clients and sites.
SWITCHES: dict[str, tuple[Callable[[Region], Switch], int, int]] = {
    "spopt MCLP": (maximal_covering, 3000, 300),
    "spopt LSCP": (set_covering, 3000, 300),
    "spopt PMedian": (p_median, 1000, 100),
    "Chama impact": (impact, 3000, 300),
    "Chama coverage": (coverage, 3000, 300),
}


def timed(call: Callable[[], float]) -> tuple[float, float]:
    start = time.process_time()
    return call(), time.process_time() - start


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seeds", type=int, default=3, help="how many regions to draw for each switch")
    parser.add_argument("--only", default="", help="only the switches whose names hold this text")
    options = parser.parse_args()
    print("| model | clients | sites | before | after | ratio | least ratio |\n|---|--:|--:|--:|--:|--:|--:|")
    for name, (switch, clients, sites) in SWITCHES.items():
        if options.only not in name:
            continue
        times = []
        for seed in range(1, options.seeds + 1):
            (theirs, before), (ours, after) = map(timed, switch(Region(clients, sites, seed)))
            if not math.isclose(theirs, ours, rel_tol=1e-9):
                print(f"{name}, seed {seed}: the optimum is {theirs} before, and {ours} after", file=sys.stderr)
                return 1
            times.append((before, after, before / after))
        before, after, ratio = map(statistics.geometric_mean, zip(*times, strict=True))
        cells = f"{before:.1f} s | {after:.3f} s | {ratio:.0f}× | {min(each[2] for each in times):.0f}×"
        print(f"| {name} | {clients:,} | {sites} | {cells} |", flush=True)
    versions = ", ".join(f"{package} {version(package)}" for package in ("spopt", "chama", "highspy"))
    print(f"\nCPU time; geometric means of {options.seeds} regions; {versions}.")
    return 0


if __name__ == "__main__":
    sys.exit(main())
