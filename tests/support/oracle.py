"""A second formulation, for HiGHS, that shares no code with the product.

It reads the raw document and differs on purpose: stock is balanced cumulatively, regular time and overtime
are counted in workers, a tier is the larger of two lines, and rules are big-M switches per pair of classes.
"""

from collections import defaultdict

import numpy as np
from scipy.optimize import Bounds, LinearConstraint, milp
from scipy.sparse import coo_array

MONEY = [
    f"{kind}_cost" for kind in ("workforce", "inventory", "overtime", "subcontract", "shortage", "production")
]
CRITERIA = ["total_cost", *MONEY, "idle_workers", "workforce_change"]
MOST_WORKERS = 2000


def labels_of(document):
    count = len(document["products"][0]["demand"])
    if not document.get("start"):
        return [str(t + 1) for t in range(count)]
    return [str(np.datetime64(document["start"]) + t) for t in range(count)]


class Oracle:
    def __init__(self, document):
        self.document, self.labels = document, labels_of(document)
        self.periods = range(len(self.labels))
        self.rules = document.get("rules", {})
        self.index, self.upper, self.integer, self.rows = {}, [], [], []
        self.criteria = {name: defaultdict(float) for name in [*CRITERIA, "ending_stock", "unrest"]}
        self.workforce = document["workforce"]
        self.classes = range(len(self.workforce["classes"]))
        for t in self.periods:
            self._workforce(t)
            self._rules(t)
            for p in range(len(document["products"])):
                self._product(p, t)
            self._shared(t)
        for name, level in document.get("goals", {}).items():
            self.require(self.criteria[name].items(), most=level)

    def at(self, holder, field, t, default=None):
        value = holder.get(field)
        if isinstance(value, dict):
            value = value[self.labels[t]] if value.get(self.labels[t]) is not None else value.get("default")
        elif isinstance(value, list):
            value = value[t]
        return default if value is None else value

    def variable(self, key, most=None, whole=False):
        self.index[key] = len(self.upper)
        self.upper.append(np.inf if most is None else most)
        self.integer.append(whole)

    def require(self, terms, least=None, most=None):
        if least is not None or most is not None:
            self.rows.append(
                (list(terms), -np.inf if least is None else least, np.inf if most is None else most)
            )

    def charge(self, criterion, key, amount):
        self.criteria[criterion][key] += amount
        self.criteria["total_cost" if criterion in MONEY else "unrest"][key] += amount

    def _workforce(self, t):
        force, whole = self.workforce, self.rules.get("whole_workers", False)
        self.variable(("hire", t), whole=whole)
        self.charge("workforce_cost", ("hire", t), self.at(force, "hire_cost", t, 0))
        self.charge("workforce_change", ("hire", t), 1)
        for j, group in enumerate(force["classes"]):
            for name in ("staff", "fire", "busy", "extra"):
                self.variable((name, j, t), whole=whole and name in ("staff", "fire"))
            wage, unit_cost = self.at(group, "wage", t), self.at(force, "overtime_cost", t)
            self.charge("workforce_cost", ("staff", j, t), wage)
            self.charge("workforce_cost", ("fire", j, t), self.at(force, "fire_cost", t, 0))
            self.charge("workforce_change", ("fire", j, t), 1)
            self.charge("idle_workers", ("staff", j, t), 1)
            self.charge("idle_workers", ("busy", j, t), -1)
            pay = wage * self.at(force, "overtime_premium", t, 1.5) if self.output(j, t) else 0
            self.charge(
                "overtime_cost", ("extra", j, t), pay if unit_cost is None else unit_cost * self.output(j, t)
            )
            self.require([(("busy", j, t), 1), (("staff", j, t), -1)], most=0)
            self.require(self.spare_overtime(j, t), least=0)
            self._headcount(j, t)

    def output(self, j, t):
        """The work that one worker's whole period of overtime gives."""
        productivity = self.at(self.workforce["classes"][j], "productivity", t)
        return productivity * self.at(self.workforce, "overtime_efficiency", t, 1)

    def spare_overtime(self, j, t):
        return [(("staff", j, t), self.at(self.workforce, "overtime_fraction", t, 0)), (("extra", j, t), -1)]

    def _headcount(self, j, t):
        terms, opening = [(("staff", j, t), 1), (("fire", j, t), 1)], 0
        if j == self.classes[-1]:
            terms.append((("hire", t), -1))
        for k in self.classes[j : j + 2]:
            group = self.workforce["classes"][k]
            moving = self.at(group, "promotion", t, 0)
            share = (1 - self.at(group, "attrition", t, 0)) * (1 - moving if k == j else moving)
            if t:
                terms.append((("staff", k, t - 1), -share))
            else:
                opening += share * group["initial"]
        self.require(terms, opening, opening)

    def _rules(self, t):
        for j in self.classes:
            for k in self.classes[j + 1 :]:
                pairs = []
                if self.rules.get("layoff_order", "seniority") == "seniority":
                    pairs.append(([(("fire", j, t), 1)], [(("staff", k, t), 1)]))
                if self.rules.get("work_order") == "seniority":
                    pairs.append(([(("staff", j, t), 1), (("busy", j, t), -1)], [(("busy", k, t), 1)]))
                    if self.output(j, t):
                        pairs.append(([(("extra", k, t), 1)], self.spare_overtime(j, t)))
                for number, (one, other) in enumerate(pairs):
                    switch = ("switch", number, j, k, t)
                    self.variable(switch, most=1, whole=True)
                    self.require([*one, (switch, -MOST_WORKERS)], most=0)
                    self.require([*other, (switch, MOST_WORKERS)], most=MOST_WORKERS)

    def _product(self, p, t):
        product, last = self.document["products"][p], t == self.periods[-1]
        for name, field, criterion, default in (
            ("make", "unit_cost", "production_cost", 0),
            ("stock", "holding_cost", "inventory_cost", 0),
            ("buy", "subcontract_cost", "subcontract_cost", None),
            ("late", "backlog_cost", "shortage_cost", None),
            ("lose", "lost_sale_cost", "shortage_cost", None),
        ):
            cost = self.at(product, field, t, default)
            self.variable((name, p, t), most=0 if cost is None or (name == "late" and last) else None)
            self.charge(criterion, (name, p, t), cost or 0)
        self.variable(("ship", p, t))
        so_far = range(t + 1)
        owed = product.get("initial_backlog", 0) + sum(product["demand"][: t + 1])
        self.require(
            [(("late", p, t), 1)] + [((n, p, s), 1) for n in ("ship", "lose") for s in so_far], owed, owed
        )
        flows = [((n, p, s), sign) for n, sign in (("make", -1), ("buy", -1), ("ship", 1)) for s in so_far]
        opening, stock = product.get("initial_inventory", 0), [(("stock", p, t), 1)]
        self.require(stock + flows, opening, opening)
        self.require(stock, self.at(product, "inventory_min", t), self.at(product, "inventory_max", t))
        self.require([(("buy", p, t), 1)], most=self.at(product, "subcontract_max", t))
        if last:
            self.require(stock, product.get("ending_inventory_min"), product.get("ending_inventory_max"))
            self.criteria["ending_stock"]["stock", p, t] = 1

    def _shared(self, t):
        document, products = self.document, self.document["products"]
        names = [product["name"] for product in products]
        staff = [(("staff", j, t), 1) for j in self.classes]
        activity = {
            "hire": [(("hire", t), 1)],
            "fire": [(("fire", j, t), 1) for j in self.classes],
            "idle": staff + [(("busy", j, t), -1) for j in self.classes],
            "overtime": [(("extra", j, t), self.output(j, t)) for j in self.classes],
            "inventory": [(("stock", p, t), 1) for p in range(len(names))],
            "subcontract": [(("buy", p, t), 1) for p in range(len(names))],
        }
        regular = [
            (("busy", j, t), self.at(c, "productivity", t)) for j, c in enumerate(self.workforce["classes"])
        ]
        needed = [(("make", p, t), -product.get("labor_per_unit", 1)) for p, product in enumerate(products)]
        self.require(regular + activity["overtime"] + needed, 0, 0)
        limits, fixed = document.get("limits", {}), document.get("fixed", {})
        self.require(staff, self.at(limits, "workforce_min", t), self.at(limits, "workforce_max", t))
        for name in ("hire", "fire", "idle", "overtime"):
            self.require(activity[name], most=self.at(limits, name, t))
            self.require(activity[name], self.at(fixed, name, t), self.at(fixed, name, t))
        for resource in document.get("resources", []):
            use = [(("make", names.index(name), t), amount) for name, amount in resource["usage"].items()]
            self.require(use, most=self.at(resource, "capacity", t))
        for number, tier in enumerate(document.get("tiers", [])):
            above, extra = self.at(tier, "above", t), self.at(tier, "extra", t)
            if above is not None and extra is not None:
                terms = activity[tier["on"]]
                terms = [terms[names.index(tier["product"])]] if tier.get("product") else terms
                surcharge = ("surcharge", number, t)
                self.variable(surcharge)
                self.require([(surcharge, -1)] + [(key, extra * w) for key, w in terms], most=extra * above)
                kind = "workforce" if tier["on"] in ("hire", "fire") else tier["on"]
                self.charge(f"{kind}_cost", surcharge, 1)

    def minimum(self, criterion, held=None):
        """The least value of a criterion, with others held at or below `held`; None if there is no plan."""
        rows = self.rows + [
            (self.criteria[name].items(), -np.inf, most) for name, most in (held or {}).items()
        ]
        cells = [
            (weight, r, self.index[key]) for r, (terms, _, _) in enumerate(rows) for key, weight in terms
        ]
        weights, row_ids, column_ids = zip(*cells, strict=True)
        matrix = coo_array((weights, (row_ids, column_ids)), shape=(len(rows), len(self.upper)))
        constraints = LinearConstraint(matrix, [row[1] for row in rows], [row[2] for row in rows])
        costs = np.zeros(len(self.upper))
        for key, amount in self.criteria[criterion].items():
            costs[self.index[key]] = amount
        model = {"constraints": constraints, "integrality": self.integer, "bounds": Bounds(0, self.upper)}
        # HiGHS now and then errs with presolve, or without it, so it is asked both ways.
        answers = [milp(costs, **model, options={"mip_rel_gap": 0, "presolve": on}) for on in (False, True)]
        assert any(answer.status in (0, 2) for answer in answers), answers
        return min((answer.fun for answer in answers if answer.status == 0), default=None)


def optimum(document):
    return Oracle(document).minimum(document.get("minimize", "total_cost"))
