#!/usr/bin/env python3
"""Draws the traces of `race deadlines --csv` as an SVG on standard output: a panel of value against time for each problem."""

from __future__ import annotations

import argparse
import csv
import math
from collections import defaultdict
from dataclasses import dataclass, field
from html import escape
from pathlib import Path

COLUMNS = 3
PANEL_WIDTH, PANEL_HEIGHT = 310, 230
# The room around a panel's axes, and above all panels.
LEFT, RIGHT, TOP, BOTTOM, HEADING = 52, 18, 34, 36, 64
# The page's own background shows through, so each colour has to stand out on both white and black.
INK = "#778089"
COLOURS = {"baseline": "#d9730d", "maxcover": "#2f81f7"}
DASHES = {"baseline": "5 3", "maxcover": "none"}
LABELS = {"baseline": "lazy greedy, then local search", "maxcover": "maxcover"}
EARLIEST_MS = 0.1
MOST_TICKS = 5


@dataclass
class Point:
    """A solver's best objective at a moment."""

    ms: float
    objective: float


@dataclass
class Race:
    """The traces of both solvers on one problem."""

    measure: str = "value"
    traces: dict[str, list[Point]] = field(default_factory=lambda: defaultdict(list))

    def gain(self, point: Point) -> float:
        """By how many percent a point is better than the baseline's greedy selection."""
        change = 100 * (point.objective / self.traces["baseline"][0].objective - 1)
        return -change if self.measure == "cost" else change


@dataclass
class Axes:
    """Places time, on a logarithmic scale, and gain within a panel."""

    latest_ms: float
    least_gain: float
    most_gain: float

    def x(self, ms: float) -> float:
        share = math.log(max(ms, EARLIEST_MS) / EARLIEST_MS) / math.log(self.latest_ms / EARLIEST_MS)
        return LEFT + share * (PANEL_WIDTH - LEFT - RIGHT)

    def y(self, gain: float) -> float:
        share = (self.most_gain - gain) / (self.most_gain - self.least_gain)
        return TOP + share * (PANEL_HEIGHT - TOP - BOTTOM)


def read_races(path: Path) -> dict[str, Race]:
    races: dict[str, Race] = defaultdict(Race)
    with path.open(newline="") as file:
        for row in csv.DictReader(file):
            race = races[row["problem"]]
            race.measure = row["measure"]
            race.traces[row["solver"]].append(Point(float(row["ms"]), float(row["objective"])))
    return dict(races)


def label(x: float, y: float, words: str, style: str = "") -> str:
    return f'<text x="{x:.1f}" y="{y:.1f}" {style}>{escape(words)}</text>'


def line(path: str, solver: str) -> str:
    stroke = f'stroke="{COLOURS[solver]}" stroke-width="2" stroke-dasharray="{DASHES[solver]}"'
    return f'<path d="{path}" fill="none" {stroke}/>'


def draw_grid(axes: Axes) -> list[str]:
    left, right = axes.x(EARLIEST_MS), axes.x(axes.latest_ms)
    top, bottom = axes.y(axes.most_gain), axes.y(axes.least_gain)
    steps = (digit * 10.0**power for power in range(-1, 3) for digit in (1, 2, 5))
    step = next(step for step in steps if axes.most_gain / step < MOST_TICKS)
    parts = []
    rules = ""
    for tick in range(int(axes.most_gain / step) + 1):
        y = axes.y(tick * step)
        rules += f"M{left:.1f} {y:.1f}H{right:.1f}"
        parts.append(label(left - 6, y + 4, f"{tick * step:g} %", 'text-anchor="end"'))
    for power in range(round(math.log10(EARLIEST_MS)), math.floor(math.log10(axes.latest_ms)) + 1):
        x = axes.x(10**power)
        rules += f"M{x:.1f} {top:.1f}V{bottom:.1f}"
        words = f"{10**power:g} ms" if power < 3 else f"{10 ** (power - 3)} s"
        parts.append(label(x, bottom + 16, words, 'text-anchor="middle"'))
    return [f'<path d="{rules}" fill="none" stroke="{INK}" stroke-opacity="0.3"/>', *parts]


def draw_trace(race: Race, solver: str, axes: Axes) -> list[str]:
    """A staircase, from a dot at the first answer that is good enough to show."""
    shown = [
        point for point in race.traces[solver] if race.gain(point) >= axes.least_gain and point.ms <= axes.latest_ms
    ]
    if not shown:
        return []
    corners = [(round(axes.x(point.ms), 1), round(axes.y(race.gain(point)), 1)) for point in shown]
    first_x, first_y = corners[0]
    # Of the corners in one column, only the last can be seen.
    stairs = "".join(f"H{x}V{y}" for x, y in dict(corners).items())
    dot = f'<circle cx="{first_x}" cy="{first_y}" r="3" fill="{COLOURS[solver]}"/>'
    return [line(f"M{first_x} {first_y}{stairs}H{axes.x(axes.latest_ms):.1f}", solver), dot]


def draw_panel(name: str, race: Race) -> list[str]:
    best = max(0.1, *(race.gain(point) for trace in race.traces.values() for point in trace))
    axes = Axes(latest_ms=race.traces["baseline"][-1].ms, least_gain=-0.15 * best, most_gain=1.08 * best)
    title = f"{name}: {'less cost' if race.measure == 'cost' else 'more value'}"
    parts = [label(LEFT, TOP - 10, title, 'font-weight="bold"'), *draw_grid(axes)]
    for solver in COLOURS:
        parts += draw_trace(race, solver, axes)
    return parts


def draw(races: dict[str, Race]) -> str:
    title = "Gain over the greedy selection, against CPU time"
    width = COLUMNS * PANEL_WIDTH
    height = HEADING + math.ceil(len(races) / COLUMNS) * PANEL_HEIGHT
    parts = [
        f'<svg xmlns="http://www.w3.org/2000/svg" width="{width}" height="{height}" viewBox="0 0 {width} {height}"',
        f'     font-family="Helvetica, Arial, sans-serif" font-size="12" fill="{INK}">',
        f"<title>{title}</title>",
        label(LEFT, 26, title, 'font-size="17" font-weight="bold"'),
    ]
    for place, solver in enumerate(reversed(COLOURS)):
        x = LEFT + 120 * place
        parts += [line(f"M{x} 48h28", solver), label(x + 34, 52, LABELS[solver])]
    for place, (name, race) in enumerate(races.items()):
        row, column = divmod(place, COLUMNS)
        origin = f"{column * PANEL_WIDTH} {HEADING + row * PANEL_HEIGHT}"
        parts += [f'<g transform="translate({origin})">', *draw_panel(name, race), "</g>"]
    return "\n".join([*parts, "</svg>"])


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("traces", type=Path, help="the CSV file")
    parser.add_argument("problems", nargs="*", help="the problems to draw; all by default")
    arguments = parser.parse_args()
    races = read_races(arguments.traces)
    for name in arguments.problems:
        if name not in races:
            parser.error(f"{arguments.traces} has no problem {name}")
    print(draw({name: races[name] for name in arguments.problems or races}))


if __name__ == "__main__":
    main()
