import json
import random

import pytest

from schemas import catalogue
from schemas.errors import BadInput
from schemas.periods import period_labels
from service.files.importing.table import folded
from service.files.scenarios import layout
from service.files.scenarios.documents import read_document
from service.files.scenarios.template import template_workbook
from service.files.scenarios.writing import scenario_workbook
from tests.files.scenarios.books import LEEDS
from tests.support.scenarios import EXAMPLES, seeds, solved

NAMES = [
    *(
        "007",
        "1e3",
        "1.10",
        "2027-01",
        "1/2",
        "=1+1",
        "+A1",
        "@home",
        "'quoted",
        "TRUE",
        "none",
        "Notes",
        "-",
    ),
    *("#N/A", " padded ", "padded", "Padded", "two\nlines", "bell\x07", "_x0041_", '"Big"', '" a"', "a/b~c"),
    *(
        "Größe 製品",
        "Product",
        "Value",
        "default",
        "<r>x</r>",
        "a: b",
        "http://example.com",
        "x" * 200,
        "20%",
    ),
]
HORIZONS = [
    ("2027-11", "month"),
    ("2026-W52", "week"),
    ("2027-Q3", "quarter"),
    (None, "month"),
    (None, "week"),
]


class Maker:
    """Any field in any form, straight from the catalogue. Such a scenario need not be valid."""

    def __init__(self, seed, share):
        self.random, self.share = random.Random(seed), share
        self.start, self.bucket = HORIZONS[seed % len(HORIZONS)]
        self.length = self.random.choice([1, 2, 5])
        self.labels = period_labels(self.start, self.bucket, self.length + 2)
        nouns = ("product", "resource", "class", "route", "department")
        self.names = {noun: self.random.sample(NAMES, 4) for noun in nouns}

    def scenario(self):
        document = self.members("") | {"start": self.start, "bucket": self.bucket, "kind": "plan"}
        document["products"][0]["demand"] = [self.number() for _ in range(self.length)]
        return {key: value for key, value in document.items() if value is not None}

    def members(self, pattern):
        fields = [each for each in catalogue.fields().values() if each.path.rpartition("/")[0] == pattern]
        named = ("resources", "workforce")
        chosen = [x for x in fields if x.required or x.name in named or self.random.random() < self.share]
        return {x.name: value for x in chosen if (value := self.value(x)) != {} or x.kind != "section"}

    def value(self, field):
        pick = self.random.choice
        if field.kind == "section":
            return self.members(field.path)
        if field.kind == "list":
            kind = layout.kinds()[field.path]
            names = self.names.get(kind.noun, "ab")[: pick([0, 2]) if kind.parent else None]
            return [self.members(f"{field.path}/*") | ({"name": x} if kind.naming else {}) for x in names]
        if field.kind == "map":
            return self.map(field)
        if field.kind == "numbers":
            return [self.number() for _ in range(self.length if field.per_period else pick([0, 1, 4]))]
        if field.kind == "number":
            return self.by_period() if field.per_period else self.number()
        return pick(
            field.choices or ([True, False] if field.kind == "flag" else self.names.get(field.names, NAMES))
        )

    def map(self, field):
        if field.names == "period":
            return {label: self.random.sample(["hire", "idle"], n) for n, label in enumerate(self.labels[:3])}
        if layout.may_be_one_number(field) and self.random.random() < 0.5:
            return self.random.choice([self.number(), {}])
        keys = self.random.sample(self.names.get(field.names) or list(catalogue.criteria()), 2)
        return {key: self.by_period() if field.per_period else self.number() for key in keys}

    def number(self):
        return self.random.choice([0, 7, 0.1 + 0.2, 1e15, 1e-9, 46_400, self.random.random() * 1000])

    def by_period(self):
        keys = [*self.labels, "default", *(("aug", "q1") if self.start else ())]
        return self.random.choice(
            [
                self.number(),
                [self.number() for _ in range(self.length)],
                [self.random.choice([None, self.number()]) for _ in range(self.length)],
                {key: self.number() for key in self.labels[: self.length]},
                {key: self.number() for key in self.random.sample(keys, self.random.randint(0, 3))},
            ]
        )


def through_a_workbook(document):
    return read_document(scenario_workbook(document))


@pytest.mark.parametrize("seed", seeds(15))
def test_every_field_comes_back_in_the_form_that_it_had(seed):
    document = Maker(seed, share=1 if seed < 5 else 0.5).scenario()
    assert through_a_workbook(document).document == document


def test_every_name_comes_back():
    products = [{"name": name, "demand": [1, 2]} for name in NAMES]
    resources = [{"name": name, "capacity": [1, 2], "usage": {name: 1}} for name in NAMES]
    document = {"products": products, "resources": resources}
    assert through_a_workbook(document).document == document


@pytest.mark.parametrize("path", sorted(EXAMPLES.glob("*.json")), ids=lambda path: path.stem)
def test_examples_come_back_without_a_warning(path):
    document = json.loads(path.read_text())
    if document.get("kind") == "linear":
        with pytest.raises(BadInput, match="a linear problem has no workbook"):
            scenario_workbook(document)
    else:
        reading = through_a_workbook(document)
        assert (reading.document, reading.warnings) == (document, [])


def test_every_field_has_a_sheet_and_a_heading_of_its_own():
    sheets = layout.sheets()
    assert len({folded(each.title) for each in sheets}) == len(sheets)
    for kind in layout.kinds().values():
        labels = [folded(layout.label_of(each.path)) for each in kind.values]
        assert len({*labels, *map(folded, kind.key_headings)}) == len(labels) + len(kind.key_headings)
        assert [each for each in labels if ":" in each] == []
        assert [each.path for each in kind.values if not any(each in x.fields for x in sheets)] == []


def test_a_draft_keeps_its_gaps_and_errors():
    draft = LEEDS | {"workforce": {"classes": [{"name": "Workers", "initial": -3}]}}
    assert through_a_workbook(draft).document == draft


@pytest.mark.parametrize(
    ("change", "pointer"),
    [
        ({"limit": {}}, "/limit"),
        ({"limits": {"hire": [1] * 13}}, "/limits/hire"),
        ({"resources": [{"usage": [1]}]}, "/resources/0/usage"),
        ({"products": [3]}, "/products/0"),
        ({"start": "May"}, "/start"),
    ],
)
def test_what_no_cell_can_hold_is_refused_rather_than_dropped(change, pointer):
    with pytest.raises(BadInput) as refused:
        scenario_workbook(LEEDS | change)
    assert refused.value.faults[0].pointer == pointer


@pytest.mark.parametrize("start", ["2027-01", "2027-W50", "2027-Q2"])
def test_the_template_plans_as_it_is(start):
    reading = read_document(template_workbook(start, 6))
    result = solved(reading.document)
    assert (result.status, result.periods[0], len(result.periods), reading.warnings) == (
        "optimal",
        start,
        6,
        [],
    )
