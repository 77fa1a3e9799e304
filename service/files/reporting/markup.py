"""HTML and SVG as a tree, so that all text is escaped when it is written."""

import re
from collections.abc import Iterable
from xml.etree.ElementTree import Element

Child = Element | str | None | Iterable["Child"]
_UNPRINTABLE = re.compile("[\x00-\x08\x0b-\x1f\x7f-\x9f]")


def tag(name: str, /, *children: Child, **attributes: str | float) -> Element:
    """`td.full` has the class `full`; `text_anchor` is the attribute `text-anchor`."""
    name, _, classes = name.partition(".")
    element = Element(name, {"class": classes.replace(".", " ").strip()} if classes else {})
    for key, value in attributes.items():
        element.set(key.replace("_", "-"), value if isinstance(value, str) else f"{round(value, 1):g}")
    _append(element, children)
    return element


def _append(element: Element, child: Child) -> None:
    if isinstance(child, Element):
        element.append(child)
    elif isinstance(child, str):
        text = _UNPRINTABLE.sub("\ufffd", child)
        if len(element):
            element[-1].tail = (element[-1].tail or "") + text
        else:
            element.text = (element.text or "") + text
    elif child is not None:
        for each in child:
            _append(element, each)
