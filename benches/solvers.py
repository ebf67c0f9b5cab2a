"""Runs maxcover and its peers on a problem file. Each maximizes: under a target, a value is the negated cost."""

from __future__ import annotations

import argparse
import hashlib
import json
import math
import platform
import resource
import subprocess
import venv
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import Any

HERE = Path(__file__).resolve().parent


@dataclass
class Result:
    """One solver on one problem. `value` is that of a selection which was checked in exact arithmetic."""

    version: str
    seconds: float
    cpu: float
    proved: bool
    value: float | None
    memory: int


@dataclass
class Ours(Result):
    """`cpu` is that of the whole process. `target` is a weight, where a share was asked for."""

    sets: int
    links: int
    target: int | None
    bound: float | None
    greedy: float | None
    tolerance: float
    """The share of itself by which a value may be off, as it rests on probabilities."""
    work: int


def worth(value: float | None) -> float:
    return -math.inf if value is None else value


def output(*command: object) -> str:
    return subprocess.run([str(word) for word in command], check=True, stdout=subprocess.PIPE, text=True).stdout


def children_cpu() -> float:
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime


def processor() -> str:
    info = Path("/proc/cpuinfo")
    lines = info.read_text().splitlines() if info.exists() else []
    return next((line.split(":")[1].strip() for line in lines if line.startswith("model name")), platform.machine())


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--time-limit", type=float, default=30, help="seconds for each solve")
    parser.add_argument("--peer-time-limit", type=float, help="seconds for each peer; none: the same")
    parser.add_argument("--peer-cache", type=Path, help="reuse the peers' results in this file, and add the new ones")
    parser.add_argument("--python", type=Path, help="a Python that has the peers; none: install them")
    parser.add_argument("--bench", type=Path, help="the `bench` program to time; none: build it")
    parser.add_argument("--seed", type=int, default=1, help="seeds the generated problems")


def cargo(*arguments: str) -> str:
    return output("cargo", *arguments, "--manifest-path", HERE / "Cargo.toml")


def target_folder() -> Path:
    return Path(json.loads(cargo("metadata", "--no-deps", "--format-version=1"))["target_directory"])


def build_bench() -> Path:
    cargo("build", "--release", "--bin", "bench")
    return target_folder() / "release/bench"


def install_peers() -> Path:
    folder = target_folder() / "peers"
    python = folder / "bin/python"
    if not python.exists():
        venv.create(folder, with_pip=True)
    output(python, "-m", "pip", "install", "--quiet", "--disable-pip-version-check", "-r", HERE / "requirements.txt")
    return python


class Solvers:
    """The programs, and the peers' results that were kept. A peer's process lives until `close`."""

    def __init__(self, options: argparse.Namespace) -> None:
        self.bench: Path = options.bench or build_bench()
        self.python: Path = options.python or install_peers()
        self.time_limit: float = options.time_limit
        self.peer_time_limit: float = options.peer_time_limit or options.time_limit
        self.cache: Path | None = options.peer_cache
        lines = self.cache.read_text().splitlines() if self.cache and self.cache.exists() else []
        self.kept: dict[str, dict[str, Any]] = {entry["key"]: entry for entry in map(json.loads, lines)}
        self.reused = 0
        self.processes: dict[str, subprocess.Popen[str]] = {}

    def ours(self, file: Path, target: str | None, runs: int, memory: int | None = None) -> Ours:
        flags = {"--target": target, "--memory": memory, "--runs": runs, "--time-limit": self.time_limit}
        words = [word for flag in flags.items() if flag[1] is not None for word in flag]
        before = children_cpu()
        report = json.loads(output(self.bench, "time", file, *words))
        return Ours(**report, cpu=children_cpu() - before)

    def peer(self, name: str, file: Path, target: int | None, runs: int, seconds: float) -> Result:
        """A kept result will do if it is a proof within the limit, or if it had at least as long."""
        formulation = [(HERE / part).read_bytes() for part in ("model.py", "peer.py", "requirements.txt")]
        key = f"{name} {target} {runs} {hashlib.sha256(b''.join([file.read_bytes(), *formulation])).hexdigest()}"
        if entry := self.kept.get(key):
            result = Result(**entry["result"])
            if result.seconds <= self.peer_time_limit if result.proved else entry["limit"] >= seconds:
                self.reused += 1
                return result
        result = self.ask(name, {"file": str(file), "target": target, "runs": runs, "seconds": seconds})
        if self.cache:
            with self.cache.open("a") as cache:
                print(json.dumps({"key": key, "limit": seconds, "result": asdict(result)}), file=cache)
        return result

    def ask(self, name: str, job: dict[str, object]) -> Result:
        if name not in self.processes:
            command = [str(self.python), str(HERE / "peer.py"), name]
            self.processes[name] = subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True)
        process = self.processes[name]
        assert process.stdin and process.stdout
        print(json.dumps(job), file=process.stdin, flush=True)
        if not (line := process.stdout.readline()):
            raise subprocess.CalledProcessError(process.wait(), f"{name} on {job['file']}")
        return Result(**json.loads(line))

    def close(self) -> None:
        while self.processes:
            self.processes.popitem()[1].communicate()

    def conditions(self) -> str:
        reused = f"; {self.reused} of the peers' results are from an earlier run" if self.reused else ""
        return f"{processor()}; limit {self.time_limit:g} s, and {self.peer_time_limit:g} s for the peers{reused}"
