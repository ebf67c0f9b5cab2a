#!/usr/bin/env python3
"""Solves random mixes of every rule, with 25 to 90 sets, by maxcover and by CP-SAT.

It lists the mixes on which they disagree, and those that take maxcover over 50 ms and longer than CP-SAT. The times
are CPU times. The exit status is 1 if they disagree.
"""

from __future__ import annotations

import argparse
import json
import subprocess
import sys
from dataclasses import dataclass
from pathlib import Path
from random import Random
from tempfile import TemporaryDirectory
from typing import Any

from solvers import Ours, Result, Solvers, add_arguments, worth

SMALL_WORKSPACE = 256 * 1024
# Below this many seconds, it does not matter who is faster.
NOTICEABLE = 0.05

Json = dict[str, Any]


class Mixer:
    """Draws a problem, and gives it each rule with some chance."""

    def __init__(self, random: Random) -> None:
        self.random = random
        self.top_weight, self.top_cost = random.choice([(5, 1), (5, 5), (100, 1), (100, 100), (10**6, 10**6)])
        count = random.randint(25, 90)
        self.elements: list[Json] = [
            {"name": f"x{index}", "weight": self.weight()} for index in range(random.randint(count, 2 * count))
        ]
        self.sets: list[Json] = [{"name": f"s{index}", "cost": self.cost()} for index in range(count)]
        self.problem: Json = {"elements": self.elements, "sets": self.sets}

    def weight(self) -> int:
        return self.random.randint(1, self.top_weight)

    def cost(self) -> int:
        return self.random.randint(1, self.top_cost)

    def chance(self, percent: int) -> bool:
        return self.random.randrange(100) < percent

    def some_names(self, least: int, most: int) -> list[str]:
        return [entry["name"] for entry in self.random.sample(self.sets, self.random.randint(least, most))]

    def add_offers(self) -> None:
        random, count = self.random, len(self.elements)
        reach, most = random.choice([20, 40, count]), random.choice([4, 8, 14])
        graded, costed, measured = self.chance(40), self.chance(20), self.chance(20)
        for index, entry in enumerate(self.sets):
            first = index * count // len(self.sets)
            steps = random.sample(range(min(reach, count)), random.randint(2, most))
            entry["covers"] = [{"element": f"x{(first + step) % count}"} for step in steps]
            for offer in entry["covers"]:
                offer |= {"weight": self.weight()} if graded else {}
                offer |= {"cost": self.cost() // 4} if costed else {}
                offer |= {"amount": random.randint(1, 9)} if measured else {}
        if measured or self.chance(40):
            for element in self.elements:
                element["needs"] = random.randint(1, 15) if measured else random.choice([1, 1, 2, 3])

    def add_limit(self) -> Json:
        names = self.some_names(3, len(self.sets))
        if self.chance(30):
            return {"amounts": {names[0]: -1} | dict.fromkeys(names[1:3], 1), "min": 0}
        amounts = {name: self.random.randint(-5 if self.chance(20) else 1, 20) for name in names}
        most = sum(map(abs, amounts.values())) * self.random.randint(10, 35) // 100
        return {"amounts": amounts, "max": most} | ({"min": most // 2} if self.chance(30) else {})

    def add_group(self) -> Json:
        least = self.random.randint(0, 1)
        return {"sets": self.some_names(3, 18), "min": least, "max": self.random.randint(1, 3)}

    def add_rules(self) -> None:
        random, problem, count = self.random, self.problem, len(self.sets)
        if self.chance(90):
            problem["budget"] = sum(entry["cost"] for entry in self.sets) * random.randint(8, 45) // 100
        if self.chance(30):
            problem["max_selected"] = random.randint(3, count // 3)
        if self.chance(40):
            problem["conflicts"] = [self.some_names(2, 2) for _ in range(random.randint(1, 2 * count))]
        if self.chance(50):
            problem["groups"] = [self.add_group() for _ in range(random.randint(1, 6))]
        if self.chance(40):
            problem["limits"] = [self.add_limit() for _ in range(random.randint(1, 4))]
        for sign in (1, -1):
            for entry in random.sample(self.sets, count // 2 if self.chance(20) else 0):
                entry["weight"] = sign * self.weight()
        for entries, key in [(self.sets, "required"), (self.sets, "forbidden"), (self.elements, "required")]:
            for entry in random.sample(entries, random.randint(1, 2) if self.chance(25) else 0):
                entry[key] = True


@dataclass
class Mix:
    name: str
    text: str
    target: str | None
    memory: int | None

    @staticmethod
    def draw(seed: int, number: int) -> Mix:
        mixer = Mixer(Random(f"{seed} {number}"))
        mixer.add_offers()
        mixer.add_rules()
        target = f"{mixer.random.randint(20, 70)}%" if mixer.chance(20) else None
        if target:
            mixer.problem.pop("budget", None)
            mixer.problem.pop("max_selected", None)
        return Mix(f"mix-{number}", json.dumps(mixer.problem), target, SMALL_WORKSPACE if mixer.chance(25) else None)

    def label(self) -> str:
        """Its name, with the flags that ask `maxcover solve` the same question."""
        flags = {"--target": self.target, "--memory": self.memory}
        return " ".join([self.name, *(f"{flag} {value}" for flag, value in flags.items() if value)])


def disagree(ours: Ours, peer: Result) -> bool:
    return worth(peer.value) > worth(ours.bound) or (peer.proved and worth(ours.value) > worth(peer.value))


def cpu_seconds(ours: Ours) -> float:
    """Neither the solve's wall time nor the whole process's CPU time is less."""
    return min(ours.seconds, ours.cpu)


def is_slower(ours: Ours, peer: Result) -> bool:
    return peer.proved and (not ours.proved or cpu_seconds(ours) > max(NOTICEABLE, peer.cpu))


def run(solvers: Solvers, folder: Path, options: argparse.Namespace) -> int:
    results: list[tuple[Mix, Ours, Result]] = []
    for number in range(options.count):
        mix = Mix.draw(options.seed, number)
        file = folder / f"{mix.name}.json"
        file.write_text(mix.text)
        ours = solvers.ours(file, mix.target, 1, mix.memory)
        peer = solvers.peer("CP-SAT", file, ours.target, 1, solvers.peer_time_limit)
        results.append((mix, ours, peer))
        if disagree(ours, peer):
            print(f"{mix.label()}: {ours} contradicts {peer}", file=sys.stderr, flush=True)
        elif not is_slower(ours, peer):
            file.unlink()
    solvers.close()

    slower = [result for result in results if is_slower(*result[1:])]
    if slower:
        print("| mix | maxcover | CP-SAT |\n|---|--:|--:|")
    for mix, ours, peer in sorted(slower, key=lambda result: result[2].cpu / cpu_seconds(result[1])):
        print(f"| {mix.label()} | {'' if ours.proved else '> '}{cpu_seconds(ours):.3f} s | {peer.cpu:.3f} s |")
    wrong = sum(disagree(ours, peer) for _, ours, peer in results)
    proofs = [sum(ours.proved for _, ours, _ in results), sum(peer.proved for _, _, peer in results)]
    empty = sum(ours.proved and ours.value is None for _, ours, _ in results)
    print(f"\nOf {len(results)} mixes, maxcover proves {proofs[0]} ({empty} infeasible) and CP-SAT {proofs[1]}.")
    print(f"They disagree on {wrong}. On {len(slower)}, maxcover takes over 50 ms and longer than CP-SAT.")
    print(f"{solvers.conditions()}.")
    return 1 if wrong else 0


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--count", type=int, default=600, help="how many mixes to draw")
    parser.add_argument("--keep", type=Path, help="leave the listed mixes in this folder, as problem JSON")
    add_arguments(parser)
    options = parser.parse_args()
    try:
        with TemporaryDirectory() as scratch:
            folder = options.keep or Path(scratch)
            folder.mkdir(parents=True, exist_ok=True)
            return run(Solvers(options), folder, options)
    except (subprocess.CalledProcessError, OSError) as error:
        print(error, file=sys.stderr)
        return 1


if __name__ == "__main__":
    sys.exit(main())
