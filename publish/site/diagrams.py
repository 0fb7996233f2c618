"""The geometry of the small pictures: a cluster's links, titles per decade, and the weights of a score."""

import math
import unicodedata
from collections.abc import Sequence
from datetime import UTC, datetime
from itertools import accumulate
from typing import NamedTuple

from ...ontology.enhanced import Element, EnhancedAuthority
from ...ontology.links import Evidence, Link

MOST_DECADES = 24
_IN_TABLE = frozenset({
    "name", "birth", "death", "identifier", "title", "ISBN", "co-author", "publisher", "series", "subject", "class",
    "affiliation", "occupation", "place", "country", "language", "years of publication",
})  # fmt: skip


def shortened(text: str, width: int) -> str:
    """Cut a text to about the width of this many Latin letters. SVG cannot wrap or cut text itself."""
    used = 0.0
    for place, character in enumerate(text):
        if not unicodedata.combining(character):
            used += 1.9 if unicodedata.east_asian_width(character) in "WF" else 1.3 if character.isupper() else 1
        if used > width:
            return text[:place].rstrip(" ,;:") + "…"
    return text


class Point(NamedTuple):
    key: str
    x: int
    y: int
    label_y: int


class Line(NamedTuple):
    link: Link
    start: Point
    end: Point
    x: int  # of its label
    y: int


class Ring(NamedTuple):
    width: int
    height: int
    points: list[Point]
    lines: list[Line]
    labelled: bool  # the lines have room for their scores


def ring(keys: Sequence[str], links: Sequence[Link]) -> Ring:
    """Place a cluster's records on a circle, with a line for each link."""
    count = len(keys)
    width, height = (320, 84) if count == 2 else (320, 220) if count < 6 else (60 + 36 * count, 60 + 30 * count)
    places: list[tuple[float, float]] = []
    for place in range(count):
        angle = 2 * math.pi * (place + (0.5 if count % 2 == 0 else 0)) / count
        places.append((-math.sin(angle), round(-math.cos(angle), 6)))
    (left, right), (top, bottom) = ((min(values), max(values)) for values in zip(*places, strict=True))
    points: dict[str, Point] = {}
    for key, (across, down) in zip(keys, places, strict=True):
        x = round(50 + (width - 100) * (across - left) / (right - left))
        y = round(36 + (height - 76) * (down - top) / (bottom - top)) if bottom > top else 32
        points[key] = Point(key, x, y, y - 20 if down < 0 else y + 30)
    lines: list[Line] = []
    for link in links:
        start, end = points[link.left], points[link.right]
        # The diagonals of a square would put their labels on one spot.
        share = 0.3 if count == 4 and start.x != end.x and start.y != end.y else 0.5
        x, y = (round(a + (b - a) * share) for a, b in ((start.x, end.x), (start.y, end.y)))
        lines.append(Line(link, start, end, x, y))
    return Ring(width, height, list(points.values()), lines, count < 6)


class Segment(NamedTuple):
    """One record's part of a stacked column."""

    key: str
    titles: int
    y: float
    height: float


class ChartColumn(NamedTuple):
    year: int
    x: float  # per cent, of its middle
    total: int
    segments: list[Segment]
    labelled: bool


class Chart(NamedTuple):
    columns: list[ChartColumn]
    width: float  # per cent, of a column
    years: int  # that a column covers
    floor: int


def decades(records: Sequence[EnhancedAuthority]) -> Chart | None:
    """A chart of title records per decade. If they span centuries, a column covers several decades."""
    counted = [
        (record.key, int(tally.value[:-1]) * 10, tally.count)
        for record in records
        for tally in record.tallies(Element.DECADE)
    ]
    if not counted:
        return None
    first, last = min(year for _, year, _ in counted), max(year for _, year, _ in counted)
    step = next((years for years in (10, 20, 50, 100) if (last - first) // years < MOST_DECADES), 500)
    first, last = first // step * step, last // step * step
    while (last - first) // step < 4:
        first -= step
        last += step if last + step <= datetime.now(UTC).year else 0
    counts = {year: dict.fromkeys((record.key for record in records), 0) for year in range(first, last + 1, step)}
    for key, year, count in counted:
        counts[year // step * step][key] += count
    most = max(sum(own.values()) for own in counts.values())
    scale = min(96 / most, 24)
    floor = round(most * scale) + 20
    every = math.ceil(len(counts) / 7)
    columns: list[ChartColumn] = []
    for place, (year, own) in enumerate(counts.items()):
        segments = [
            Segment(key, count, round(floor - top * scale, 1), round(count * scale, 1))
            for (key, count), top in zip(own.items(), accumulate(own.values()), strict=True)
            if count
        ]
        x = round(2 + (place + 0.5) * 96 / len(counts), 2)
        columns.append(ChartColumn(year, x, sum(own.values()), segments, place % every == 0))
    return Chart(columns, round(min(70 / len(counts), 10), 2), step, floor)


class Bar(NamedTuple):
    evidence: Evidence
    x: float  # per cent
    width: float
    in_table: bool  # its values stand in the records beside it, and need no repeating


class Waterfall(NamedTuple):
    """Each bar begins where the one above ends, so the last ends at the score."""

    bars: list[Bar]
    zero: float
    total: Bar


def waterfall(link: Link) -> Waterfall:
    lines = sorted(link.evidence, key=lambda line: (line.kind != "prior", line.kind != "name", -line.weight))
    sums = [0.0, *accumulate(line.weight for line in lines)]
    low, high = min(*sums, link.score), max(*sums, link.score)

    def place(value: float) -> float:
        return round(1 + 98 * (value - low) / (high - low or 1), 2)

    def bar(line: Evidence, start: float) -> Bar:
        ends = sorted((place(start), place(start + line.weight)))
        in_table = line.kind in _IN_TABLE and link.method != "2006" and (line.kind != "name" or line.left == line.right)
        return Bar(line, ends[0], max(round(ends[1] - ends[0], 2), 0.4), in_table)

    return Waterfall(list(map(bar, lines, sums)), place(0), bar(Evidence("score", link.score), 0))
