"""Answers on matplotlib's axes, in the colours of the SVG pictures. Only a call that draws imports this module."""

from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np
from matplotlib import pyplot
from matplotlib.collections import LineCollection, PathCollection
from matplotlib.path import Path

from ._drawing import Drawing, Polygon

_BLUE, _VERMILION, _GREEN, _INK, _GREY, _FAINT = "#0072b2", "#d55e00", "#009e73", "#1c2733", "#66727f", "#dde2e8"

_TARGETS: dict[str, dict[str, Any]] = {
    "covered before": {"color": _GREEN, "alpha": 0.5},
    "covered": {"color": _BLUE, "alpha": 0.8, "linewidths": 0},
    "uncovered": {"color": _VERMILION, "marker": "x", "linewidths": 1},
    "uncoverable": {"facecolors": "none", "edgecolors": _GREY, "linewidths": 0.7},
}

_MOST_LABELS = 40
"""Past this many sensors, names would hide the map."""

_MARK_AREA = 16
"""In square points, of a target of mean weight where there is room."""

_ROOMY = 300
"""Past this many targets or sites, their marks shrink."""


def _axes(ax: Any) -> Any:
    return pyplot.subplots(layout="constrained")[1] if ax is None else ax


def _path(polygon: Polygon) -> Path:
    """matplotlib leaves a hole only where its ring runs against the outer one."""
    rings = []
    for position, corners in enumerate(filter(None, polygon)):
        ring = np.array(corners)
        x, y = (ring - ring[0]).T
        is_anticlockwise = x[:-1] @ y[1:] > x[1:] @ y[:-1]
        rings.append(Path(ring if is_anticlockwise == (position == 0) else ring[::-1], closed=True))
    return Path.make_compound_path(*rings)


def _fill(ax: Any, polygons: Iterable[Polygon], **style: Any) -> None:
    if paths := [_path(polygon) for polygon in polygons]:
        ax.add_collection(PathCollection(paths, **style))


def _mark(ax: Any, points: Sequence[Sequence[float]], label: str, **style: Any) -> None:
    if points:
        ax.scatter(*np.transpose(points), label=label, zorder=2, **style)


def _area_for(count: int) -> float:
    return max(_MARK_AREA * _ROOMY / max(count, _ROOMY), 1)


def draw_map(ax: Any, drawing: Drawing, *, legend: bool) -> Any:
    ax = _axes(ax)
    old = [sensor for sensor in drawing["sensors"] if sensor["existing"]]
    new = [sensor for sensor in drawing["sensors"] if not sensor["existing"]]
    for sensors, colour in [(old, _GREEN), (new, _BLUE)]:
        footprints = (polygon for sensor in sensors for polygon in sensor["footprint"])
        _fill(ax, footprints, facecolors=colour + "18", edgecolors=colour + "60")
        if spokes := [[sensor["position"], end] for sensor in sensors for end in sensor["spokes"]]:
            ax.add_collection(LineCollection(spokes, colors=colour + "50", linewidths=0.7, zorder=1))
    _fill(ax, drawing["outlines"], facecolors=_FAINT, edgecolors=_INK, linewidths=0.7)
    if drawing["walls"]:
        ax.add_collection(LineCollection(drawing["walls"], colors=_INK, linewidths=2, label="wall"))

    site_area = _area_for(len(drawing["sites"]))
    _mark(ax, drawing["sites"], "site", s=site_area, marker="s", facecolors="none", edgecolors=_GREY, linewidths=0.6)
    mean = sum(target["weight"] for target in drawing["targets"]) / max(len(drawing["targets"]), 1) or 1
    for fate, style in _TARGETS.items():
        targets = [target for target in drawing["targets"] if target["fate"] == fate]
        areas = _area_for(len(drawing["targets"])) * np.clip([target["weight"] / mean for target in targets], 0.5, 16)
        opacities = [target["opacity"] for target in targets]
        fading = {"alpha": np.multiply(style.get("alpha", 1), opacities)} if min(opacities, default=1) < 1 else {}
        _mark(ax, [target["position"] for target in targets], fate, s=areas, **(style | fading))
    _mark(ax, [sensor["position"] for sensor in old], "existing sensor", marker="D", color="white", edgecolors=_INK)
    _mark(ax, [sensor["position"] for sensor in new], "chosen sensor", s=60, marker="s", color=_INK, edgecolors="white")
    for sensor in new if len(new) <= _MOST_LABELS else []:
        offset = {"xytext": (6, 6), "textcoords": "offset points"}
        ax.annotate(sensor["name"], sensor["position"], fontsize="small", weight="bold", parse_math=False, **offset)
    ax.set_aspect(drawing["aspect"])
    ax.autoscale_view()
    if legend:
        ax.legend(loc="upper left", bbox_to_anchor=(1, 1), frameon=False, fontsize="small")
    return ax


def draw_contributions(ax: Any, contributions: dict[Any, float]) -> Any:
    ax = _axes(ax)
    ranked = sorted(contributions.items(), key=lambda entry: entry[1])
    ax.barh(range(len(ranked)), [adds for _, adds in ranked], color=_BLUE)
    ax.set_yticks(range(len(ranked)), [str(label) for label, _ in ranked], parse_math=False)
    ax.set_xlabel("value lost without it")
    return ax


def draw_curve(ax: Any, costs: list[float], values: list[float], bounds: list[float], measure: str) -> Any:
    """`bounds` has, for each point of a curve that lacks steps, the most that any budget short of the next can buy."""
    ax = _axes(ax)
    ax.step(costs, values, where="post", marker=".", color=_BLUE)
    if bounds:
        ax.fill_between(costs, values, bounds, step="post", color=_BLUE, alpha=0.15, linewidth=0)
    ax.set(xlabel="budget", ylabel=measure)
    return ax
