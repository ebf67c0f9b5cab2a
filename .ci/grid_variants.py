"""Writes two variants of a generated grid beside it, for the firmware's checks.

Usage: grid_variants.py GRID.json

cover.json requires every element, and has no budget. rules.json adds 30 groups of four sets, of which at most one may be
chosen, and 30 conflicts.
"""

import json
import random
import sys
from pathlib import Path

RULES = 30
GROUP_SIZE = 4


def main(path: Path) -> None:
    grid = json.loads(path.read_text())
    names = [each["name"] for each in grid["sets"]]
    rng = random.Random(1)
    groups = [{"sets": rng.sample(names, GROUP_SIZE), "max": 1} for _ in range(RULES)]
    conflicts = [rng.sample(names, 2) for _ in range(RULES)]
    path.with_name("rules.json").write_text(json.dumps(grid | {"groups": groups, "conflicts": conflicts}))
    required = [each | {"required": True} for each in grid["elements"]]
    path.with_name("cover.json").write_text(json.dumps({"elements": required, "sets": grid["sets"]}))


if __name__ == "__main__":
    main(Path(sys.argv[1]))
