"""Seeded scenarios that mix prices, routes, departments, policies, curves and forecast error."""

from tests.support.oracle import CRITERIA, Oracle, sign_of
from tests.support.oracle.reading import MONTHS, sells
from tests.support.scenarios import Dice

ACTIVITIES = ["inventory", "subcontract", "backlog", "output_rise", "output_fall"]
OF_PEOPLE = ["hire", "fire", "overtime", "idle"]


def mixed_scenario(seed, *, linear=False, curves=False, routes=True, families=None):
    """`linear`: without rules, setups or whole numbers. `curves`: with squares, forecast error or both."""
    return _MixingDice(seed, linear, curves, routes).scenario(families)


def kind_of(seed):
    """Seeds take turns at the four kinds."""
    return {"linear": seed % 2 == 0, "curves": seed % 4 > 1}


def feasible_scenario(seed, **kind):
    """Without goals."""
    document = mixed_scenario(seed, **kind) | {"goals": {}}
    return document if Oracle(document).has_plan() else feasible_scenario(seed + 100_000, **kind)


def unpriced(document, **options):
    return document | {"options": {"prices": False, **options}}


def criteria_in(document):
    risky = any(key[0] == "at risk" for key in Oracle(document).curves)
    return CRITERIA + ["profit", "revenue"] * sells(document) + ["risk_cost", "expected_shortage"] * risky


def aimed_at(document, criterion):
    rest = {field: value for field, value in document.items() if field not in ("minimize", "maximize")}
    return rest | {"minimize" if sign_of(criterion) > 0 else "maximize": criterion}


class _MixingDice(Dice):
    def __init__(self, seed, linear, curves, routes):
        super().__init__(seed, linear)
        self.count = min(self.count, 5)
        self.labels = self.labels[: self.count]
        self.curves = self.choice([["squares"], ["risk"], ["squares", "risk"]]) if curves else []
        self.selling, self.staffed = self.random() < 0.5, self.random() < 0.85
        self.departments = self.choice([[None], [None], ["shop"], ["shop", "yard"], ["shop", "yard"]])
        self.machines = [f"r{number}" for number in range(self.choice([0, 1, 2]))]
        self.routes = routes
        self.lots = not linear and self.random() < 0.5

    def per_period(self, low, high, gaps=True, draw=None):
        value = super().per_period(low, high, gaps, draw)
        if isinstance(value, dict) and self.start:
            yearly = self.sample([*MONTHS[9:], *MONTHS[:2], "q1", "q4"], 2)
            value |= {key: draw() if draw else self.number(low, high) for key in yearly}
        return value

    def decided(self, most):
        return [self.randint(0, most) if t < 2 and self.random() < 0.6 else None for t in range(self.count)]

    def labor(self):
        amounts = [0, 0.5, 1, 2]
        if self.departments == [None] or (len(self.departments) == 1 and self.random() < 0.5):
            return self.choice(amounts)
        return {
            name: self.choice(amounts)
            for name in self.sample(self.departments, len(self.departments))[: self.randint(1, 2)]
        }

    def route(self, number, others):
        inputs = {name: self.choice([0.5, 1, 1.25, 2]) for name in self.sample(others, min(len(others), 2))}
        return {
            "name": f"way {number}",
            **self.some(0.8, unit_cost=self.per_period(0, 12), labor=self.labor()),
            **self.some(
                0.5, usage=self.some(0.7, **{name: self.per_period(0, 1.5) for name in self.machines})
            ),
            **self.some(0.5, inputs=self.some(0.7, **inputs)),
            **self.some(0.3, lead_time=self.randint(0, min(2, self.count - 1)), max=self.per_period(20, 150)),
            **self.some(0.15, min=self.per_period(0, 15)),
            **self.some(0.5 * self.lots, setup_cost=self.per_period(0, 300)),
            **self.some(
                0.25 * self.lots,
                setup_usage={name: self.per_period(0, 40) for name in self.machines},
                min_lot=self.per_period(10, 90),
            ),
            **self.some(0.12 * self.lots, lot_multiple=self.choice([1, 7.5, 10, 25])),
        }

    def goods(self, name, others, first):
        product = {
            "name": name,
            **self.some(0.9, holding_cost=self.per_period(0, 6)),
            **self.some(0.7, subcontract_cost=self.per_period(20, 60, gaps=self.random() < 0.2)),
            **self.some(0.4, initial_inventory=self.number(0, 60), backlog_cost=self.per_period(0, 12)),
            **self.some(0.25, receipts=self.per_period(0, 40), shelf_life=self.randint(1, 3)),
            **self.some(
                0.12,
                subcontract_max=self.per_period(20, 120),
                inventory_min=self.per_period(0, 20),
                inventory_max=self.per_period(60, 200),
                ending_inventory_min=self.number(0, 25),
                production_min=self.per_period(0, 25),
                production_max=self.per_period(30, 130),
            ),
        }
        if self.random() < 0.6 * self.routes:
            product["routes"] = [self.route(n, others) for n in range(self.choice([0, 1, 1, 1, 2, 2, 2]))]
        else:
            product |= {"labor_per_unit": self.labor(), **self.some(0.6, unit_cost=self.per_period(0, 9))}
        return product | self.market() if first or self.random() < 0.7 else product

    def market(self):
        fields = {
            "demand": [self.number(0, 120) if self.random() < 0.9 else 0 for _ in self.labels],
            **self.some(0.3, lost_sale_cost=self.per_period(5, 70), ending_backlog_max=self.number(0, 40)),
            **self.some(0.2, initial_backlog=self.number(0, 30), sales_min=self.per_period(0, 80)),
            **self.some(0.2, inventory_cover=self.per_period(0, 1.6)),
            **self.some(0.4, demand_after=[self.number(0, 120) for _ in range(self.randint(1, 2))]),
            **self.some(0.8 * self.selling, price=self.per_period(15, 80)),
        }
        if self.selling and self.random() < 0.3:
            fields |= {"ending_value": self.number(1, 25), "ending_inventory_max": self.number(60, 200)}
        if "risk" in self.curves:
            fields |= self.some(
                0.3,
                forecast_error=self.per_period(0, 0.3),
                demand_sd=self.per_period(0, 20),
                stockout_cost=self.per_period(0, 60),
                service_level=self.per_period(0.5, 0.99),
            )
        return fields

    def staff(self, rank, department, senior):
        def headcount(low, high):
            return self.per_period(low, high, draw=(lambda: self.randint(low, high)) if self.whole else None)

        return {
            **self.worker_class(rank) | {"attrition": None, "promotion": None},
            **({"department": department} if department else {}),
            **self.some(0.3, attrition=self.per_period(0, 0.25)),
            **self.some(0 if senior else 0.3, promotion=self.per_period(0, 1)),
            **self.some(
                0.2,
                hire_cost=self.per_period(0, 90),
                fire_cost=self.per_period(0, 120),
                overtime_fraction=self.per_period(0, 0.5),
                hire_max=headcount(1, 6),
                training_load=self.per_period(0, 3),
            ),
            **self.some(0.12, workers_min=headcount(0, 4), workers_max=headcount(8, 20)),
            **self.some(0.06, fixed_hire=self.decided(2), fixed_fire=self.decided(1)),
        }

    def move(self, classes):
        source, target = self.sample(classes, 2)
        return {
            "from": source["name"],
            "to": target["name"],
            **self.some(0.6, cost=self.per_period(0, 60), max=self.per_period(1, 5)),
            **self.some(0.1, fixed=self.decided(1)),
        }

    def workforce(self):
        homes = self.departments + self.choices(self.departments, k=self.choice([0, 1, 1, 2]))
        self.shuffle(homes)
        classes = [self.staff(rank, home, home not in homes[:rank]) for rank, home in enumerate(homes)]
        moves = [self.move(classes) for _ in range(self.choice([0, 1, 2]) * (len(classes) > 1))]
        return {
            "classes": classes,
            "moves": list({(each["from"], each["to"]): each for each in moves}.values()),
            **self.some(0.85, hire_cost=self.per_period(0, 90), fire_cost=self.per_period(0, 120)),
            **self.some(0.7, overtime_fraction=self.per_period(0, 0.5)),
            **self.some(
                0.2,
                overtime_premium=self.per_period(1, 2),
                overtime_efficiency=self.per_period(0.6, 1.1),
                overtime_cost=self.per_period(0, 25),
            ),
        }

    def people(self):
        rules = {"layoff_order": "free"}
        if not self.linear:
            rules = {
                "layoff_order": self.choice(["seniority", "free"]),
                "work_order": self.choice(["cheapest", "cheapest", "seniority"]),
                "whole_workers": self.whole,
                **self.some(
                    0.2, overtime_before_hiring=self.randint(1, 2), idle_before_firing=self.randint(1, 2)
                ),
                **self.some(0.4, overtime_so_far=self.randint(0, 2), idle_so_far=self.randint(0, 2)),
            }
        limits = self.some(
            0.15,
            hire=self.per_period(1, 14),
            fire=self.per_period(1, 8),
            idle=self.per_period(1, 8),
            overtime=self.per_period(0, 50),
            workforce_min=self.per_period(0, 10),
            workforce_max=self.per_period(20, 50),
        )
        fixed = self.some(0.08, hire=self.decided(3), fire=self.decided(2))
        return {"workforce": self.workforce(), "rules": rules, "limits": limits, "fixed": fixed}

    def resource(self, name, products):
        def amounts(users):
            return self.some(0.7, **{each["name"]: self.number(0, 1.5) for each in users})

        return {
            "name": name,
            "capacity": self.per_period(60, 300),
            "usage": amounts(each for each in products if "routes" not in each),
            **self.some(
                0.45,
                stock_usage=amounts(products),
                extra_cost=self.per_period(0, 15),
                extra_capacity=self.per_period(0, 60),
            ),
        }

    def activity(self, names):
        on = self.choice(ACTIVITIES + OF_PEOPLE * self.staffed)
        return {"on": on, **self.some(0.5 * (on in ACTIVITIES), product=self.choice(names))}

    def tier(self, names):
        tier = self.activity(names)
        side = self.choice(["above", "below"]) if tier["on"] in ACTIVITIES[:2] else "above"
        most = 4 if tier["on"] in ("hire", "fire", "idle") else 40
        return tier | {side: self.per_period(0, most), "extra": self.per_period(0, 25)}

    def square(self, names):
        square = self.activity(names)
        most = 20 if square["on"] in ("hire", "fire", "idle") else 0.4
        target = self.some(0.6 * (square["on"] in ACTIVITIES[:2]), target=self.per_period(0, 60))
        return square | target | {"weight": self.per_period(0, most, gaps=False)}

    def scenario(self, families):
        names = [f"p{number}" for number in range(families or self.randint(1, 4))]
        products = [
            self.goods(name, [each for each in names if each != name], name == "p0") for name in names
        ]
        document = {
            "start": self.start,
            "products": products,
            "resources": [self.resource(name, products) for name in self.machines],
            "tiers": [self.tier(names) for _ in range(self.choice([0, 1, 3]))],
            "squares": [self.square(names) for _ in range(self.randint(1, 3) * ("squares" in self.curves))],
            **self.some(0.8 * ("risk" in self.curves), forecast_error=self.per_period(0.02, 0.3)),
            **(self.people() if self.staffed else {}),
        }
        criteria = criteria_in(document)
        spans = {"total_cost": (15_000, 60_000), "workforce_cost": (5_000, 20_000), "profit": (-15_000, 0)}
        spans |= {"workforce_change": (5, 30), "idle_workers": (0, 15), "expected_shortage": (5, 100)}
        document["goals"] = self.some(0.06, **{n: self.number(*spans.get(n, (200, 4000))) for n in criteria})
        return document if self.random() < 0.3 else aimed_at(document, self.choice(criteria + criteria[9:]))
