"""Text on a panel, put beside what it names, where it hides least."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.text import Text

from derivations.figures import style
from derivations.figures.picture import DPI, line
from derivations.numerics.flow import Array, Pair

GAP = 8.0  # between a label and its point, in pixels
SPACING = 4.0  # of the pixels that stand for a line
SIDES = (1, 1), (1, -1), (-1, 1), (-1, -1), (1, 0), (-1, 0), (0, 1), (0, -1)
SHARES = 0.3, 0.4, 0.2, 0.5, 0.12, 0.6, 0.7, 0.8, 0.9  # of a line's visible length, the best first


def checked_labels(given: Any) -> Mapping[str, Any]:
    if given is None:
        return {}
    if not isinstance(given, Mapping) or not all(isinstance(text, str) for text in given):
        raise TypeError(
            f'labels are given as a mapping from text to things, as in {{"P": (1, 0)}}, not {given}'
        )
    return given


@dataclass
class Labels:
    """`points` and `lines` are on the panel already, and each line comes with its colour.

    `marks` and `curves` are drawn with their labels. `regions` are only text.
    """

    points: dict[str, Pair] = field(default_factory=dict)
    lines: dict[str, tuple[list[Array], str]] = field(default_factory=dict)
    marks: dict[str, Pair] = field(default_factory=dict)
    curves: dict[str, list[Array]] = field(default_factory=dict)
    regions: dict[str, Pair] = field(default_factory=dict)

    def draw(self, ax: Axes) -> None:
        for piece in (piece for pieces in self.curves.values() for piece in pieces):
            line(ax, piece, **style.CURVE)
        for mark in self.marks.values():
            line(ax, mark, **style.MARK)
        points, lines = (
            [*self.points.items(), *self.marks.items()],
            [*self.lines.items()],
        )
        lines += [(text, (pieces, style.INK)) for text, pieces in self.curves.items()]
        if not (points or lines or self.regions):
            return
        writer = _Writer(ax, [point for _, point in points])
        for text, place in self.regions.items():
            writer.write(text, ax.transData.transform([place]), ((0, 0),))
        for text, point in points:
            writer.write(text, ax.transData.transform([point]))
        for text, (pieces, colour) in lines:
            visible = np.vstack([np.empty((0, 2)), *(_pixels(ax, piece) for piece in pieces)])
            reach = min(len(visible), ax.bbox.width / SPACING)  # further on, a spiral merges with its limit
            writer.write(text, visible[[int(share * reach) for share in SHARES if reach]], colour=colour)


def _pixels(ax: Axes, points: Any) -> Array:
    """The visible part of a line, as points a few pixels apart."""
    pixels = ax.transData.transform(points).clip(-1e4, 1e4)
    pixels = pixels[np.isfinite(pixels).all(axis=1)]
    if len(pixels) > 1:
        run = np.r_[0, np.cumsum(np.hypot(*np.diff(pixels, axis=0).T))]
        pixels = np.column_stack([np.interp(np.arange(0, run[-1], SPACING), run, x) for x in pixels.T])
    return pixels[((pixels > ax.bbox.min) & (pixels < ax.bbox.max)).all(axis=1)]


class _Writer:
    def __init__(self, ax: Axes, named: list[Pair]) -> None:
        self.ax, self.named = ax, ax.transData.transform(np.reshape(named, (-1, 2)))
        self.lines = [_pixels(ax, each.get_xydata()) for each in ax.lines if each.get_marker() == "None"]
        markers = (each.get_xydata() for each in ax.lines if each.get_marker() != "None")
        self.markers = ax.transData.transform(np.vstack([np.empty((0, 2)), *markers]))
        self.taken: list[tuple[Array, Array]] = []  # the middle of each label, and half its size

    def write(
        self, text: str, anchors: Array, sides: tuple[tuple[int, int], ...] = SIDES, colour: str = style.INK
    ) -> None:
        """On the best side of the best of some pixels, if any is in the panel."""
        ax = self.ax
        half = np.divide(
            Text(text=text, figure=ax.figure, size=style.LABEL["size"]).get_window_extent().size, 2
        )
        choices = [
            (anchor, anchor + side * (half + GAP * (1 if all(side) else 1.4)))
            for anchor in anchors
            if ax.bbox.padded(1).contains(*anchor)
            for side in np.array(sides)
        ]
        if choices:
            anchor, middle = choices[np.argmin(self._hidden(np.array(choices)[:, 1], half))]
            self.taken.append((middle, half))
            point, offset = ax.transData.inverted().transform(anchor), (middle - anchor) * 72 / DPI
            options: style.Style = {
                "textcoords": "offset points",
                "annotation_clip": False,
                "color": colour,
            } | style.LABEL
            ax.annotate(text, tuple(point), tuple(offset), **options)

    def _hidden(self, middles: Array, half: Array) -> Array:
        """What a label would hide, at each of some places."""

        def gaps(pixels: Array) -> Array:
            """From each place's box to each pixel, along the axis where that is greater. Negative inside."""
            across, up = (abs(middles[:, [n]] - pixels[:, n]) - half[n] for n in (0, 1))
            return np.maximum(across, up)

        nearest = np.reshape([gaps(each).min(1, initial=np.inf) for each in self.lines], (-1, len(middles)))
        crossed, near = (nearest < 0).sum(0), (nearest < 2.5 * GAP).sum(0)
        rivals = (gaps(self.named) < 1.5 * GAP).sum(1)  # a name beside another point would mislead
        overlaps = sum((abs(middles - middle) < half + size).all(1) for middle, size in self.taken)
        room = self.ax.bbox.padded(8)
        corners = (middles + np.multiply(half, side) for side in SIDES[:4])
        outside = sum(~((room.min < corner) & (corner < room.max)).all(1) for corner in corners)
        return crossed + 0.3 * near + 3 * rivals + 10 * ((gaps(self.markers) < 6).sum(1) + overlaps + outside)
