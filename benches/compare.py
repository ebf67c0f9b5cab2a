#!/usr/bin/env python3
"""Compares maxcover with HiGHS, SCIP and CP-SAT, and prints a Markdown table.

The first run installs the peers from PyPI into a virtual environment under Cargo's target folder.
The exit status is 1 if a peer finds a selection that maxcover claims cannot exist.
"""

from __future__ import annotations

import argparse
import json
import math
import platform
import statistics
import subprocess
import sys
import tempfile
import venv
from dataclasses import dataclass
from pathlib import Path

from peer import PEERS

HERE = Path(__file__).resolve().parent


@dataclass
class Result:
    """One solver on one problem. `value` is that of a selection which was checked in exact arithmetic."""

    version: str
    seconds: float
    proved: bool
    value: int | None
    memory: int


@dataclass
class Ours(Result):
    sets: int
    links: int
    bound: int | None
    greedy: int | None


def output(*command: object) -> str:
    return subprocess.run([str(word) for word in command], check=True, stdout=subprocess.PIPE, text=True).stdout


def prepare() -> tuple[Path, Path]:
    """Builds the benchmark and installs the peers. Returns the benchmark's path and that of the peers' Python."""
    manifest = ("--manifest-path", HERE / "Cargo.toml")
    output("cargo", "build", "--release", "--bin", "bench", *manifest)
    target = Path(
        json.loads(output("cargo", "metadata", "--no-deps", "--format-version=1", *manifest))["target_directory"]
    )
    python = target / "peers/bin/python"
    if not python.exists():
        venv.create(target / "peers", with_pip=True)
    output(python, "-m", "pip", "install", "--quiet", "--disable-pip-version-check", "-r", HERE / "requirements.txt")
    return target / "release/bench", python


def race(python: Path, file: Path, order: list[str], options: argparse.Namespace) -> dict[str, Result]:
    """Runs the peers in turn. Once one has a proof, the later ones need not run much longer than it did."""
    results: dict[str, Result] = {}
    limit = options.time_limit
    for peer in order:
        last_line = output(python, HERE / "peer.py", peer, file, options.runs, limit).splitlines()[-1]
        results[peer] = Result(**json.loads(last_line))
        if results[peer].proved:
            limit = min(limit, max(1.0, options.cutoff * results[peer].seconds))
    return results


def scaled(amount: float, step: int, units: list[str]) -> str:
    power = sum(amount >= step**power for power in range(1, len(units)))
    amount /= step**power
    return f"{amount:.{(amount < 100) + (amount < 10)}f} {units[power]}"


def timing(result: Result) -> str:
    return ("" if result.proved else "> ") + scaled(result.seconds * 1e6, 1000, ["µs", "ms", "s"])


def size(count: int) -> str:
    return scaled(count / 1024, 1024, ["KiB", "MiB", "GiB"])


def worth(value: int | None) -> int:
    return -1 if value is None else value


@dataclass
class Comparison:
    """Every solver on one problem."""

    file: Path
    ours: Ours
    peers: dict[str, Result]

    def best_known(self) -> int:
        return max(worth(result.value) for result in [self.ours, *self.peers.values()])

    def fastest(self) -> Result | None:
        return min((peer for peer in self.peers.values() if peer.proved), key=lambda peer: peer.seconds, default=None)

    def ratio(self) -> float | None:
        """Where only a peer has a proof, maxcover counts at its time limit."""
        fastest = self.fastest()
        return fastest.seconds / self.ours.seconds if fastest else None

    def cells(self) -> list[str]:
        ours, best, fastest, ratio = self.ours, self.best_known(), self.fastest(), self.ratio()
        peers = [self.peers[name] for name in PEERS]
        if ratio is None:
            verdict = f"values {ours.value} to {max(worth(peer.value) for peer in peers)}"
        else:
            verdict = ("" if ours.proved else "< ") + f"{ratio:.{(ratio < 10) + (ratio < 1)}f}×"
        return [
            self.file.stem,
            f"{ours.sets:,}",
            timing(ours),
            *(timing(peer) + (" †" if peer.proved and worth(peer.value) != best else "") for peer in peers),
            verdict,
            size(ours.memory),
            f"{ours.memory / ours.links:.0f}" if ours.links else "",
            size(fastest.memory) if fastest else "",
            f"{100 * (1 - ours.greedy / best):.2f} %" if ours.greedy is not None and best > 0 else "",
        ]


def summarize(label: str, comparisons: list[Comparison]) -> None:
    ratios = [ratio for comparison in comparisons if (ratio := comparison.ratio())]
    proved = sum(comparison.ours.proved for comparison in comparisons)
    line = f"- {label}: of {len(comparisons)} problems, maxcover proves {proved} and some peer proves {len(ratios)}."
    if ratios:
        line += f" On those, the geometric mean of the ratio is {statistics.geometric_mean(ratios):.1f}×"
        line += f" (from {min(ratios):.2f}× to {max(ratios):.0f}×)."
    print(line)


def processor() -> str:
    info = Path("/proc/cpuinfo")
    lines = info.read_text().splitlines() if info.exists() else []
    return next((line.split(":")[1].strip() for line in lines if line.startswith("model name")), platform.machine())


def compare(bench: Path, python: Path, files: list[Path], options: argparse.Namespace) -> int:
    columns = ["problem", "sets", "maxcover", *PEERS, "ratio", "workspace", "B/link", "peer memory", "greedy's loss"]
    print(f"| {' | '.join(columns)} |\n|---|{'--:|' * (len(columns) - 1)}")
    comparisons: list[Comparison] = []
    order = list(PEERS)
    for file in files:
        limits = ("--runs", options.runs, "--time-limit", options.time_limit)
        ours = Ours(**json.loads(output(bench, "time", file, *limits)))
        peers = race(python, file, order, options)
        # Neighbouring files are often alike, so the last winner goes first.
        order = sorted(peers, key=lambda name: peers[name].seconds if peers[name].proved else math.inf)
        comparisons.append(Comparison(file, ours, peers))
        print(f"| {' | '.join(comparisons[-1].cells())} |", flush=True)

    print()
    folders = list(dict.fromkeys(file.parent for file in files))
    for folder in folders if len(folders) > 1 else []:
        summarize(folder.name, [comparison for comparison in comparisons if comparison.file.parent == folder])
    summarize("All", comparisons)
    versions = ", ".join(f"{name} {result.version}" for name, result in [("maxcover", ours), *sorted(peers.items())])
    print(f"- {versions}; {processor()}; medians of {options.runs} runs; limit {options.time_limit:g} s.")
    wrong = [comparison.file for comparison in comparisons if comparison.best_known() > worth(comparison.ours.bound)]
    for file in wrong:
        print(f"{file}: a selection is worth more than maxcover's bound", file=sys.stderr)
    return 1 if wrong else 0


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.ArgumentDefaultsHelpFormatter)
    parser.add_argument("paths", nargs="*", type=Path, help="problem JSON files or folders; none: generated problems")
    parser.add_argument("--runs", type=int, default=3, help="runs of each solve that ends in a proof")
    parser.add_argument("--time-limit", type=float, default=30, help="seconds for each solve")
    parser.add_argument("--cutoff", type=float, default=3, help="stop a peer at this many times a faster one's time")
    parser.add_argument("--seed", type=int, default=1, help="seeds the generated problems")
    options = parser.parse_args()
    if options.runs < 1 or options.time_limit <= 0 or options.cutoff < 1:
        parser.error("--runs and --cutoff must be at least 1, and --time-limit above 0")
    for path in options.paths:
        if not (path.is_file() or any(path.glob("*.json"))):
            parser.error(f"{path} is not a file, or a folder with JSON files")
    try:
        bench, python = prepare()
        with tempfile.TemporaryDirectory() as generated:
            if not options.paths:
                output(bench, "generate", generated, "--seed", options.seed)
            paths = options.paths or [Path(generated)]
            files = [file for path in paths for file in (sorted(path.glob("*.json")) if path.is_dir() else [path])]
            return compare(bench, python, files, options)
    except (subprocess.CalledProcessError, FileNotFoundError) as error:
        print(error, file=sys.stderr)
        return 1


if __name__ == "__main__":
    sys.exit(main())
