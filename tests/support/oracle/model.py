"""What the parts of the formulation share: the document, its levers, criteria and activities."""

from collections import defaultdict

from tests.support.oracle.program import Program
from tests.support.oracle.reading import first, labels_of, value_in

MONEY = [
    f"{kind}_cost" for kind in ("workforce", "inventory", "overtime", "subcontract", "shortage", "production")
]
CRITERIA = ["total_cost", *MONEY, "idle_workers", "workforce_change"]
ONE = "one"


def times(factor, terms):
    return [(key, factor * weight) for key, weight in terms]


class Model(Program):
    def __init__(self, document, without):
        super().__init__()
        self.document, self.labels = document, labels_of(document)
        self.periods = range(len(self.labels))
        self.rules = document.get("rules", {})
        self.without, self.levers = set(without), {}
        self.criteria = defaultdict(lambda: defaultdict(float))
        # Terms by period: of an activity, or an activity and a product; and of a department's work.
        self.activity, self.work = defaultdict(list), defaultdict(list)
        self.require([(self.variable(ONE), 1)], 1, 1)

    def at(self, holder, field, t, default=None):
        return first(value_in(holder.get(field), t, self.labels[t]), default)

    def lever(self, path, holder, field, t=None):
        pointer = f"{path}/{field}" if t is None else f"{path}/{field}/{t}"
        level = holder.get(field) if t is None else self.at(holder, field, t)
        if level is not None:
            self.levers[pointer] = level
        return None if pointer in self.without else level

    def charge(self, criterion, key, amount):
        self.criteria[criterion][key] += amount
        if criterion.endswith("_cost"):
            self.criteria["total_cost"][key] += amount
            self.criteria["profit"][key] -= amount
        elif criterion == "revenue":
            self.criteria["profit"][key] += amount
        elif criterion in ("idle_workers", "workforce_change"):
            self.criteria["unrest"][key] += amount
