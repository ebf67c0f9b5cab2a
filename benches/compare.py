#!/usr/bin/env python3
"""Compares maxcover with HiGHS, SCIP and CP-SAT, and prints a Markdown table with a row for each group of problems.

The problems are JSON files, folders of them, or a corpus: a folder with a known.csv. Its columns are `file`, `tier`,
the best `value` and `bound` known, a `peer` to run first, and a `target` such as 95%, which asks for the least cost.

The first run installs the peers from PyPI into a virtual environment under Cargo's target folder.
The exit status is 1 if maxcover's answer contradicts a peer's selection or a known figure.
"""

from __future__ import annotations

import argparse
import csv
import fnmatch
import math
import statistics
import subprocess
import sys
import tempfile
from dataclasses import dataclass
from pathlib import Path

from peer import PEERS
from solvers import Ours, Result, Solvers, add_arguments, output, worth

# A peer is never cut off sooner than this many seconds.
LEAST_LIMIT = 1.0


@dataclass
class Problem:
    file: Path
    tier: str
    target: str | None = None
    value: int | None = None
    bound: int | None = None
    first_peer: str = ""

    @property
    def name(self) -> str:
        return f"{self.file.stem} {self.target or ''}".strip()

    def matches(self, patterns: list[str]) -> bool:
        """Whether some pattern fits its file's name, or `tier/name`."""
        names = [self.file.stem, f"{self.tier}/{self.file.stem}"]
        return any(fnmatch.filter(names, pattern) for pattern in patterns)

    def signed(self, figure: float | None) -> float | None:
        """Turns a cost into a value to maximize, or back."""
        return -figure if self.target and figure is not None else figure


def problems_in(path: Path) -> list[Problem]:
    if not (path / "known.csv").is_file():
        return [Problem(file, file.parent.name) for file in (sorted(path.glob("*.json")) if path.is_dir() else [path])]
    problems = []
    for row in csv.DictReader((path / "known.csv").read_text(encoding="utf-8").splitlines()):
        value, bound = (int(row[key]) if row.get(key) else None for key in ("value", "bound"))
        problems.append(
            Problem(path / row["file"], row["tier"], row.get("target") or None, value, bound, row.get("peer", ""))
        )
    return problems


@dataclass
class Comparison:
    """Every solver on one problem."""

    problem: Problem
    ours: Ours
    peers: dict[str, Result]

    def best_known(self) -> float:
        found = [result.value for result in [self.ours, *self.peers.values()]]
        return max(map(worth, [*found, self.problem.signed(self.problem.value)]))

    def is_wrong(self) -> bool:
        known_bound = self.problem.signed(self.problem.bound)
        is_past = known_bound is not None and self.exceeds(worth(self.ours.value), known_bound)
        return is_past or self.exceeds(self.best_known(), worth(self.ours.bound))

    def exceeds(self, first: float, second: float) -> bool:
        return first > second and not math.isclose(first, second, rel_tol=self.ours.tolerance)

    def fastest(self) -> str | None:
        proved = [name for name, peer in self.peers.items() if peer.proved]
        return min(proved, key=lambda name: self.peers[name].seconds, default=None)

    def ratio(self) -> float | None:
        """Where only a peer has a proof, maxcover counts at its time limit."""
        fastest = self.fastest()
        return self.peers[fastest].seconds / self.ours.seconds if fastest else None

    def verdict(self) -> str:
        if ratio := self.ratio():
            return ("" if self.ours.proved else "< ") + times(ratio)
        theirs = max((peer.value for peer in self.peers.values()), key=worth)
        figures = [self.problem.signed(value) for value in (self.ours.value, theirs)]
        return f"{'costs' if self.problem.target else 'values'} {figures[0]} to {figures[1]}"

    def line(self) -> str:
        """A dagger marks a peer whose proof is of a selection that is not the best."""
        cells = [f"maxcover {timing(self.ours)}"]
        for name in PEERS:
            peer = self.peers[name]
            is_short = peer.proved and self.exceeds(self.best_known(), worth(peer.value))
            cells.append(f"{name} {timing(peer)}{' †' if is_short else ''}")
        return f"{self.problem.name}: {', '.join(cells)}; {self.verdict()}"

    def record(self) -> dict[str, object]:
        problem, ours = self.problem, self.ours
        record: dict[str, object] = {"problem": problem.file.stem, "tier": problem.tier, "target": problem.target}
        record |= {"sets": ours.sets, "links": ours.links, "ratio": self.ratio(), "fastest": self.fastest()}
        record |= {"bound": problem.signed(ours.bound), "greedy": ours.greedy, "work": ours.work}
        for name, result in [("maxcover", ours), *sorted(self.peers.items())]:
            figures = {"proved": int(result.proved), "objective": problem.signed(result.value)}
            figures |= {"microseconds": round(1e6 * result.seconds), "bytes": result.memory}
            record |= {f"{name} {key}": figure for key, figure in figures.items()}
        return record


def times(ratio: float) -> str:
    return f"{ratio:.{(ratio < 10) + (ratio < 1)}f}×" if ratio >= 0.01 else f"{ratio:.1g}×"


def timing(result: Result) -> str:
    return f"{'' if result.proved else '> '}{1000 * result.seconds:.2f} ms"


def race(solvers: Solvers, problem: Problem, order: list[str], options: argparse.Namespace) -> Comparison:
    """Runs the peers in turn. Once one has a proof, the later ones need not run much longer than it did."""
    ours = solvers.ours(problem.file, problem.target, options.runs)
    peers: dict[str, Result] = {}
    limit = solvers.peer_time_limit
    for name in sorted(order, key=lambda name: name.lower().replace("-", "") != problem.first_peer):
        peers[name] = solvers.peer(name, problem.file, ours.target, options.peer_runs or options.runs, limit)
        # Only a new process shows the next solve's own memory.
        solvers.close()
        if peers[name].proved:
            limit = min(limit, max(LEAST_LIMIT, options.cutoff * peers[name].seconds))
    return Comparison(problem, ours, peers)


def summary(label: str, group: list[Comparison]) -> list[object]:
    ratios = [(ratio, comparison) for comparison in group if (ratio := comparison.ratio())]
    cells: list[object] = [label, len(group), sum(comparison.ours.proved for comparison in group), len(ratios)]
    if not ratios:
        return [*cells, "", ""]
    worst = min(ratios, key=lambda entry: entry[0])[1]
    mean = times(statistics.geometric_mean(ratio for ratio, _ in ratios))
    is_capped = not all(comparison.ours.proved for _, comparison in ratios)
    return [*cells, ("< " if is_capped else "") + mean, f"{worst.verdict()} ({worst.problem.name})"]


def shape(text: str) -> tuple[str, list[str]]:
    label, patterns = text.split("=")
    return label, patterns.split(",")


def print_table(comparisons: list[Comparison], shapes: dict[str, list[str]], by: str) -> None:
    """A problem is in the row of the first shape that it matches, or else in that of its tier or name."""
    groups: dict[str, list[Comparison]] = {label: [] for label in shapes}
    for comparison in comparisons:
        problem = comparison.problem
        label = next((label for label in shapes if problem.matches(shapes[label])), getattr(problem, by))
        groups.setdefault(label, []).append(comparison)
    groups = {label: group for label, group in groups.items() if group}
    if len(groups) > 1:
        groups["all"] = comparisons
    print("| problems | count | maxcover proves | some peer proves | ratio to the fastest, geometric mean | worst |")
    print("|---|--:|--:|--:|--:|---|")
    for label, group in groups.items():
        print(f"| {' | '.join(map(str, summary(label, group)))} |")


def write_csv(comparisons: list[Comparison], path: Path) -> None:
    records = [comparison.record() for comparison in comparisons]
    with path.open("w", newline="", encoding="utf-8") as file:
        writer = csv.DictWriter(file, records[0], lineterminator="\n")
        writer.writeheader()
        writer.writerows(records)


def compare(solvers: Solvers, problems: list[Problem], options: argparse.Namespace) -> int:
    comparisons: list[Comparison] = []
    order = list(PEERS)
    for problem in problems:
        comparisons.append(race(solvers, problem, order, options))
        peers = comparisons[-1].peers
        # Neighbouring files are often alike, so the last winner goes first.
        order = sorted(peers, key=lambda name: peers[name].seconds if peers[name].proved else math.inf)
        print(comparisons[-1].line(), file=sys.stderr)
        if options.csv:
            write_csv(comparisons, options.csv)
    print_table(comparisons, dict(options.shape), options.by)
    results = [("maxcover", comparisons[-1].ours), *sorted(peers.items())]
    versions = ", ".join(f"{name} {result.version}" for name, result in results)
    runs = f"medians of {options.runs} runs, and of {options.peer_runs or options.runs} for the peers"
    print(f"\n{versions}; {runs}; {solvers.conditions()}.")
    wrong = [comparison.problem.name for comparison in comparisons if comparison.is_wrong()]
    for name in wrong:
        print(f"{name}: maxcover's answer contradicts a peer's selection or a known figure", file=sys.stderr)
    return 1 if wrong else 0


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("paths", nargs="*", type=Path, help="files, folders or a corpus; none: generated problems")
    parser.add_argument("--tier", type=lambda text: text.split(","), help="only these tiers, as in limits,cover")
    parser.add_argument("--only", default="*", help="only the problems whose names match, as in 'pmu-*,taps-*'")
    parser.add_argument("--shape", type=shape, action="append", default=[], help="a row, as in 'grids=pmu-*,cover/*'")
    parser.add_argument("--by", choices=["tier", "name"], default="tier", help="what any other row is")
    parser.add_argument("--csv", type=Path, help="write every solver's figures on every problem to this file")
    parser.add_argument("--runs", type=int, default=3, help="runs of each solve that ends in a proof")
    parser.add_argument("--peer-runs", type=int, help="the same for the peers; none: as many")
    parser.add_argument("--cutoff", type=float, default=3, help="stop a peer at this many times a faster one's time")
    add_arguments(parser)
    options = parser.parse_args()
    counts = [options.runs, options.peer_runs, options.cutoff]
    limits = [options.time_limit, options.peer_time_limit]
    if any(count is not None and count < 1 for count in counts) or any(x is not None and x <= 0 for x in limits):
        parser.error("the runs and --cutoff must be at least 1, and the time limits above 0")
    for path in options.paths:
        if not (path.exists() and problems_in(path)):
            parser.error(f"{path} is not a file, or a folder with JSON files or a known.csv")
    try:
        solvers = Solvers(options)
        with tempfile.TemporaryDirectory() as folder:
            generated = Path(folder, "generated")
            if not options.paths:
                output(solvers.bench, "generate", generated, "--seed", options.seed)
            problems = [problem for path in options.paths or [generated] for problem in problems_in(path)]
            if unknown := set(options.tier or []) - {problem.tier for problem in problems}:
                parser.error(f"there is no tier {min(unknown)}")
            problems = [problem for problem in problems if not options.tier or problem.tier in options.tier]
            problems = [problem for problem in problems if problem.matches(options.only.split(","))]
            if not problems:
                parser.error(f"no problem matches {options.only}")
            return compare(solvers, problems, options)
    except (subprocess.CalledProcessError, OSError) as error:
        print(error, file=sys.stderr)
        return 1


if __name__ == "__main__":
    sys.exit(main())
