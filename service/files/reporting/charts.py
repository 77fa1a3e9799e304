"""Charts as inline SVG: stacked columns with lines over them, and plain bars."""

import math
from collections.abc import Iterator, Sequence
from typing import NamedTuple
from xml.etree.ElementTree import Element

from service.files.reporting.figures import Series
from service.files.reporting.markup import tag
from service.files.reporting.words import decimals_for, figure, period_parts

_WIDTH, _HEIGHT, _TOP, _BOTTOM = 700, 170, 8, 28
_MOST_LABELS = 18
_DIGIT = 6.5
# They differ in lightness too, for a printer without colour.
BLUE, SKY, ORANGE, GREY, INK, RED = "#005f96", "#8cc5e8", "#e69f00", "#c4cbd3", "#1b2733", "#a53f00"


class Trace(NamedTuple):
    label: str
    values: Series
    colour: str
    is_dashed: bool = False


def columns_chart(
    title: str, periods: Sequence[str], stacked: Sequence[Trace], lines: Sequence[Trace] = ()
) -> Element:
    heights = [sum(each) for each in zip(*(trace.values for trace in stacked), strict=True)]
    ticks = _ticks(max([*heights, *(value for trace in lines for value in trace.values)], default=0))
    texts = [figure(each, decimals_for(ticks)) for each in ticks]
    left = 10 + _DIGIT * max(map(len, texts))
    step = (_WIDTH - left - 8) / len(periods)
    middles = [left + step * (at + 0.5) for at in range(len(periods))]

    def y(value: float) -> float:
        return _HEIGHT - _BOTTOM - value / ticks[-1] * (_HEIGHT - _BOTTOM - _TOP)

    parts = []
    for tick, text in zip(ticks, texts, strict=True):
        parts.append(tag("line", x1=left, x2=_WIDTH - 8, y1=y(tick), y2=y(tick), stroke="#dde2e8"))
        parts.append(tag("text", text, x=left - 5, y=y(tick) + 3, text_anchor="end"))
    width = min(step * 0.7, 60)
    for at, middle in enumerate(middles):
        base = 0.0
        for trace in stacked:
            if (value := trace.values[at]) > 0:
                size = {"width": width, "height": y(base) - y(base + value)}
                parts.append(tag("rect", x=middle - width / 2, y=y(base + value), fill=trace.colour, **size))
                base += value
    for trace in lines:
        points = [(x, y(value)) for x, value in zip(middles, trace.values, strict=True)]
        parts += _line(trace, points)
    drawing = tag(
        "svg", parts, _axis(periods, middles), viewBox=f"0 0 {_WIDTH} {_HEIGHT}", role="img", aria_label=title
    )
    return tag("figure", tag("figcaption", title, _legend(stacked, lines)), drawing)


def _line(trace: Trace, points: list[tuple[float, float]]) -> list[Element]:
    path = " ".join(f"{x:.1f},{y:.1f}" for x, y in points)
    dashes = "5 3" if trace.is_dashed else "none"
    line = tag(
        "polyline", points=path, fill="none", stroke=trace.colour, stroke_width=2, stroke_dasharray=dashes
    )
    dots = [tag("circle", cx=x, cy=y, r=2.5, fill=trace.colour, stroke="#fff") for x, y in points]
    return [line, *dots] if len(points) <= 40 else [line]


def _ticks(largest: float) -> list[float]:
    rough = (largest if largest > 1e-9 else 4) / 4
    power = 10.0 ** math.floor(math.log10(rough))
    step = next(each * power for each in (1, 2, 5, 10) if each * power >= rough)
    return [step * each for each in range(max(1, math.ceil(largest / step - 1e-9)) + 1)]


def _axis(periods: Sequence[str], middles: list[float]) -> Iterator[Element]:
    every, shown_year = math.ceil(len(periods) / _MOST_LABELS), ""
    for label, x in list(zip(periods, middles, strict=True))[::every]:
        part, year = period_parts(label)
        yield tag("text", part, x=x, y=_HEIGHT - 15, text_anchor="middle")
        if year != shown_year:
            yield tag("text", year, x=x, y=_HEIGHT - 3, text_anchor="middle")
        shown_year = year


def _legend(stacked: Sequence[Trace], lines: Sequence[Trace]) -> Iterator[Element]:
    marks = [tag("rect", x=3, width=12, height=10, fill=each.colour) for each in stacked]
    marks += [_line(each, [(0, 5), (18, 5)])[0] for each in lines]
    for trace, mark in zip([*stacked, *lines], marks, strict=True):
        yield tag("span.key", tag("svg", mark, viewBox="0 0 18 10", aria_hidden="true"), trace.label)


def bar(share: float) -> Element:
    drawn = tag("rect", width=max(0.0, share) * 100, height=10, fill=BLUE)
    return tag("svg.bar", drawn, viewBox="0 0 100 10", preserveAspectRatio="none", aria_hidden="true")
