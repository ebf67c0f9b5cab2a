"""Times one peer: peer.py PEER reads a job from each line of its input, and answers it in a line of JSON.

Each peer has a process of its own, since highspy and ortools bundle clashing builds of HiGHS.
"""

from __future__ import annotations

import importlib
import json
import os
import resource
import statistics
import sys
import time
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from model import Model, build

# The gap at which a value that rests on probabilities counts as proved, as it does for the command.
CHANCE_GAP = 2e-6
# CP-SAT takes only whole numbers. A chance is in so many parts, and a row that has one is multiplied by so much more.
CHANCE_PARTS = 10**7
CHANCE_ROW_FACTOR = 10**6


def gap(model: Model) -> float:
    return CHANCE_GAP if model.chances else 0.0


@dataclass
class Loaded:
    """A peer that holds a model. Only `solve` is timed; `answer` gives whether it proved its result, and its point."""

    version: str
    solve: Callable[[], object]
    answer: Callable[[], tuple[bool, list[float] | None]]


def highs(model: Model, seconds: float) -> Loaded:
    highspy: Any = importlib.import_module("highspy")
    solver = highspy.Highs()
    settings = {"output_flag": False, "threads": 1, "mip_rel_gap": gap(model), "time_limit": seconds}
    for name, setting in settings.items():
        solver.setOptionValue(name, setting)
    count = len(model.weights)
    solver.addVars(count, [0.0] * count, [float(upper) for upper in model.uppers])
    solver.changeColsCost(count, list(range(count)), [float(weight) for weight in model.weights])
    whole = [index for index in range(count) if index not in model.chances]
    solver.changeColsIntegrality(len(whole), whole, [highspy.HighsVarType.kInteger] * len(whole))
    solver.changeObjectiveSense(highspy.ObjSense.kMaximize)
    for row in model.rows:
        low, high = (
            -highspy.kHighsInf if row.low is None else row.low,
            highspy.kHighsInf if row.high is None else row.high,
        )
        solver.addRow(low, high, len(row.terms), list(row.terms), [float(x) for x in row.terms.values()])

    def answer() -> tuple[bool, list[float] | None]:
        status, solution = highspy.HighsModelStatus, solver.getSolution()
        proved = solver.getModelStatus() in (status.kOptimal, status.kInfeasible)
        return proved, list(solution.col_value) if solution.value_valid else None

    return Loaded(solver.version(), solver.run, answer)


def scip(model: Model, seconds: float) -> Loaded:
    pyscipopt: Any = importlib.import_module("pyscipopt")
    solver = pyscipopt.Model()
    solver.hideOutput()
    solver.setParams({"limits/time": seconds, "limits/gap": gap(model), "lp/threads": 1})
    variables = [
        solver.addVar(vtype="C" if index in model.chances else "B" if upper == 1 else "I", ub=upper, obj=weight)
        for index, (weight, upper) in enumerate(zip(model.weights, model.uppers, strict=True))
    ]
    solver.setMaximize()
    for row in model.rows:
        if row.low is not None or row.high is not None:
            total = pyscipopt.quicksum(coefficient * variables[index] for index, coefficient in row.terms.items())
            solver.addCons(pyscipopt.ExprCons(total, lhs=row.low, rhs=row.high))

    def answer() -> tuple[bool, list[float] | None]:
        point = [solver.getVal(variable) for variable in variables] if solver.getNSols() else None
        return solver.getStatus() in ("optimal", "gaplimit", "infeasible"), point

    return Loaded(str(solver.version()), solver.optimize, answer)


def cpsat(model: Model, seconds: float) -> Loaded:
    cp_model: Any = importlib.import_module("ortools.sat.python.cp_model")
    program, solver = cp_model.CpModel(), cp_model.CpSolver()
    solver.parameters.num_workers = 1
    solver.parameters.max_time_in_seconds = seconds
    # With one worker the default leaves clauses out of the LP, and coverage rows are clauses.
    solver.parameters.linearization_level = 2
    solver.parameters.relative_gap_limit = gap(model)
    parts = [CHANCE_PARTS if index in model.chances else 1 for index in range(len(model.weights))]
    variables = [program.new_int_var(0, upper * part, "") for upper, part in zip(model.uppers, parts, strict=True)]
    finest = max(parts, default=1)
    weights = [weight * finest // part for weight, part in zip(model.weights, parts, strict=True)]
    program.maximize(cp_model.LinearExpr.weighted_sum(variables, weights))
    for row in model.rows:
        factor = 1 if model.chances.keys().isdisjoint(row.terms) else CHANCE_PARTS * CHANCE_ROW_FACTOR
        sizes = [round(size * (factor // parts[index])) for index, size in row.terms.items()]
        total = cp_model.LinearExpr.weighted_sum([variables[index] for index in row.terms], sizes)
        low = cp_model.INT_MIN if row.low is None else round(row.low * factor)
        high = cp_model.INT_MAX if row.high is None else round(row.high * factor)
        program.add_linear_constraint(total, low, min(high, cp_model.INT_MAX))

    def answer() -> tuple[bool, list[float] | None]:
        status = solver.response_proto.status
        point = [solver.value(x) for x in variables] if status in (cp_model.OPTIMAL, cp_model.FEASIBLE) else None
        return status in (cp_model.OPTIMAL, cp_model.INFEASIBLE), point

    version = importlib.import_module("ortools").__version__
    return Loaded(version, lambda: solver.solve(program), answer)


PEERS = {"HiGHS": highs, "SCIP": scip, "CP-SAT": cpsat}


def peak_memory() -> int:
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * (1 if sys.platform == "darwin" else 1024)


def measure(peer: str, file: str, target: int | None, runs: int, seconds: float) -> dict[str, object]:
    model = build(json.loads(Path(file).read_text(encoding="utf-8")), target)
    times: list[float] = []
    report: dict[str, object] = {}
    for _ in range(runs):
        loaded = PEERS[peer](model, seconds)
        memory, cpu, start = peak_memory(), time.process_time(), time.perf_counter()
        loaded.solve()
        times.append(time.perf_counter() - start)
        if not report:
            report = {"version": loaded.version, "cpu": time.process_time() - cpu, "memory": peak_memory() - memory}
            proved, point = loaded.answer()
            report |= {"proved": proved, "value": None if point is None else model.value(point)}
            if not proved:
                break
    return report | {"seconds": statistics.median(times)}


def main(peer: str) -> None:
    # A peer may print although it is told not to, so the answers take over standard output.
    with os.fdopen(os.dup(sys.stdout.fileno()), "w") as answers:
        os.dup2(sys.stderr.fileno(), sys.stdout.fileno())
        for line in sys.stdin:
            print(json.dumps(measure(peer, **json.loads(line))), file=answers, flush=True)


if __name__ == "__main__":
    main(*sys.argv[1:])
