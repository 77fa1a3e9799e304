"""What a raw document says, by period."""

from statistics import NormalDist

import numpy as np

MONTHS = ["jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec"]
NORMAL = NormalDist()


def labels_of(document):
    count = max(len(each.get("demand") or ()) for each in document["products"])
    if not document.get("start"):
        return [str(t + 1) for t in range(count)]
    return [str(np.datetime64(document["start"]) + t) for t in range(count)]


def first(*values):
    return next((value for value in values if value is not None), None)


def value_in(value, t, label):
    if isinstance(value, dict):
        month = int(label[5:]) - 1 if "-" in label else None
        yearly = [] if month is None else [MONTHS[month], f"q{month // 3 + 1}"]
        return first(*(value.get(key) for key in (label, *yearly, "default")))
    return value[t] if isinstance(value, list) else value


def given(value, labels):
    """The values that fall within the horizon."""
    return [each for t, label in enumerate(labels) if (each := value_in(value, t, label)) is not None]


def sells(document):
    labels = labels_of(document)
    return any(given(each.get("price"), labels) or each.get("ending_value") for each in document["products"])


def criterion_of(document):
    return document.get("maximize") or document.get("minimize") or bottom_line(document)


def bottom_line(document):
    return "profit" if sells(document) else "total_cost"


def sign_of(criterion):
    return -1 if criterion in ("profit", "revenue") else 1


def short_by_surprise(stock, deviation):
    z = stock / deviation
    return deviation * (NORMAL.pdf(z) - z * NORMAL.cdf(-z)) if z < 6 else 0
