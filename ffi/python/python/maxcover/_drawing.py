"""What a map shows, in the problem's own coordinates, as the native half gives it."""

from typing import TypeAlias, TypedDict

Point: TypeAlias = list[float]
Polygon: TypeAlias = list[list[Point]]
"""The outer ring, and then those of any holes."""


class Sensor(TypedDict):
    name: str
    position: Point
    existing: bool
    footprint: list[Polygon]
    spokes: list[Point]


class Target(TypedDict):
    position: Point
    weight: float
    opacity: float
    fate: str


class Drawing(TypedDict):
    aspect: float
    sites: list[Point]
    sensors: list[Sensor]
    targets: list[Target]
    walls: list[list[Point]]
    outlines: list[Polygon]
