"""Stock, sales, routes, resources and forecast error."""

from collections import defaultdict

from tests.support.oracle.model import ONE, times
from tests.support.oracle.reading import NORMAL, first, given, short_by_surprise

# A lot is taken to be at most this, or twice all demand.
LARGE_LOT = 5000


def add_goods(model):
    drawn, used = defaultdict(list), defaultdict(list)
    products = [Product(model, p, drawn, used) for p in range(len(model.document["products"]))]
    for step in (Product.make, Product.balance, Product.bound, Product.sell, Product.risk):
        for product in products:
            for t in model.periods:
                step(product, t)
    for r, resource in enumerate(model.document.get("resources", [])):
        for t in model.periods:
            _resource(model, r, resource, t, used[resource["name"], t])


def _resource(model, r, resource, t, use):
    position = {each["name"]: p for p, each in enumerate(model.document["products"])}
    for field, key in (("usage", "make"), ("stock_usage", "stock")):
        use += [((key, position[name], t), amount) for name, amount in resource.get(field, {}).items()]
    cost, most = (
        model.at(resource, "extra_cost", t),
        model.lever(f"/resources/{r}", resource, "extra_capacity", t),
    )
    extra = model.variable(("rent", r, t), most=0 if cost is None else most)
    model.charge("production_cost", extra, cost or 0)
    model.require([*use, (extra, -1)], most=model.lever(f"/resources/{r}", resource, "capacity", t))


def deviation_of(model, product, t):
    share = first(model.at(product, "forecast_error", t), model.at(model.document, "forecast_error", t), 0)
    return model.at(product, "demand_sd", t, share * model.at(product, "demand", t, 0))


class Product:
    def __init__(self, model, p, drawn, used):
        self.model, self.p, self.drawn, self.used = model, p, drawn, used
        self.data, self.path = model.document["products"][p], f"/products/{p}"
        self.demand = self.data.get("demand") or [0] * len(model.periods)
        self.prices = given(self.data.get("price"), model.labels)

    def at(self, field, t, default=None):
        return self.model.at(self.data, field, t, default)

    def lever(self, field, t=None):
        return self.model.lever(self.path, self.data, field, t)

    def terms(self, names, periods):
        return [((name, self.p, s), 1) for name in names.split() for s in periods]

    def net(self, t):
        return [(("stock", self.p, t), 1), (("late", self.p, t), -1)]

    def make(self, t):
        model, routes = self.model, self.data.get("routes")
        made = model.variable(("make", self.p, t))
        if routes is None:
            model.charge("production_cost", made, self.at("unit_cost", t, 0))
            self._work(made, self.data.get("labor_per_unit", 1), t)
            return
        arriving = [(made, -1)]
        for r, route in enumerate(routes):
            self._start(r, route, t)
            if (began := t - route.get("lead_time", 0)) >= 0:
                arriving.append((("start", self.p, r, began), 1))
        model.require(arriving, 0, 0)

    def _work(self, key, labor, t):
        for department, amount in labor.items() if isinstance(labor, dict) else [(None, labor)]:
            self.model.work[department, t].append((key, amount))

    def _start(self, r, route, t):
        model, path = self.model, f"{self.path}/routes/{r}"
        in_time = t + route.get("lead_time", 0) in model.periods
        least, most, lot = (model.lever(path, route, field, t) for field in ("min", "max", "min_lot"))
        started = model.variable(("start", self.p, r, t), most=most if in_time else 0)
        model.require([(started, 1)], least=least if in_time else None)
        model.charge("production_cost", started, model.at(route, "unit_cost", t, 0))
        self._work(started, route.get("labor", 0), t)
        self._use(started, route.get("usage", {}), t)
        for name, amount in route.get("inputs", {}).items():
            self.drawn[name, t].append((started, amount))
        if route.get("lot_multiple"):
            lots = model.variable(("lots", self.p, r, t), whole=True)
            model.require([(started, 1), (lots, -route["lot_multiple"])], 0, 0)
        if lot or model.at(route, "setup_cost", t) or route.get("setup_usage"):
            set_up = model.variable(("set up", self.p, r, t), most=1, whole=True)
            all_demand = sum(sum(each.get("demand") or ()) for each in model.document["products"])
            model.require([(started, 1), (set_up, -first(most, max(LARGE_LOT, 2 * all_demand)))], most=0)
            model.require([(started, 1), (set_up, -(lot or 0))], least=0)
            model.charge("production_cost", set_up, model.at(route, "setup_cost", t, 0))
            self._use(set_up, route.get("setup_usage", {}), t)

    def _use(self, key, usage, t):
        for name in usage:
            self.used[name, t].append((key, self.model.at(usage, name, t, 0)))

    def balance(self, t):
        model, so_far = self.model, range(t + 1)
        optional_sales = 0 if self.at("sales_min", t) is not None else None
        for name, activity, field, criterion, default in (
            ("stock", "inventory", "holding_cost", "inventory_cost", 0),
            ("buy", "subcontract", "subcontract_cost", "subcontract_cost", None),
            ("late", "backlog", "backlog_cost", "shortage_cost", None),
            ("lose", "lost", "lost_sale_cost", "shortage_cost", optional_sales),
        ):
            cost = self.at(field, t, default)
            key = model.variable((name, self.p, t), most=0 if cost is None else None)
            model.charge(criterion, key, cost or 0)
            model.activity[activity, self.data["name"], t].append((key, 1))
        model.activity["output", self.data["name"], t] = self.terms("make", [t])
        model.variable(("ship", self.p, t))
        model.charge(
            "scrapped", model.variable(("scrap", self.p, t), None if self.data.get("shelf_life") else 0), 1
        )
        owed = self.data.get("initial_backlog", 0) + sum(self.demand[: t + 1])
        model.require(self.terms("late", [t]) + self.terms("ship lose", so_far), owed, owed)
        gone = self.terms("ship scrap", so_far) + [
            term for s in so_far for term in self.drawn[self.data["name"], s]
        ]
        self._stock_against_arrivals(t, -1, gone, exactly=True)
        if life := self.data.get("shelf_life"):
            self._stock_against_arrivals(t, t - life + 1, [], exactly=False)

    def _stock_against_arrivals(self, t, since, gone, exactly):
        window = range(max(0, since), t + 1)
        free = sum(self.at("receipts", s, 0) for s in window) + self.data.get("initial_inventory", 0) * (
            since < 0
        )
        terms = self.terms("stock", [t]) + gone + times(-1, self.terms("make buy", window))
        self.model.require(terms, free if exactly else None, free)

    def bound(self, t):
        model, stock = self.model, self.terms("stock", [t])
        model.require(stock, self.lever("inventory_min", t), self.lever("inventory_max", t))
        model.require(self.terms("buy", [t]), most=self.lever("subcontract_max", t))
        model.require(
            self.terms("make", [t]), self.lever("production_min", t), self.lever("production_max", t)
        )
        if cover := self.lever("inventory_cover", t):
            known = [*self.demand, *self.data.get("demand_after", [])]
            ahead = [known[min(t + 1 + k, len(known) - 1)] * min(1, cover - k) for k in range(int(cover) + 1)]
            model.require(self.net(t), least=sum(ahead))
        if t == model.periods[-1]:
            model.require(stock, self.lever("ending_inventory_min"), self.lever("ending_inventory_max"))
            if f"{self.path}/ending_backlog_max" not in model.without:
                model.require(self.terms("late", [t]), most=self.lever("ending_backlog_max") or 0)
            model.charge("ending_stock", ("stock", self.p, t), 1)
            model.charge("profit", ("stock", self.p, t), self.data.get("ending_value", 0))

    def sell(self, t):
        model, lost, price = self.model, ("lose", self.p, t), self.at("price", t, 0)
        if self.at("sales_min", t) is not None:
            model.require([(lost, 1)], most=max(0, self.demand[t] - (self.lever("sales_min", t) or 0)))
        if self.prices:
            model.require([(lost, 1)], most=self.demand[t])
            model.charge("revenue", ONE, price * self.demand[t])
            model.charge("revenue", lost, -price)
            if t == model.periods[-1]:
                model.charge("revenue", ("late", self.p, t), -self.prices[-1])

    def risk(self, t):
        model, deviation = self.model, deviation_of(self.model, self.data, t)
        for key, _ in self.terms("late lose", [t]):
            model.charge("expected_shortage", key, 1)
        if level := self.lever("service_level", t):
            model.require(self.net(t), least=NORMAL.inv_cdf(level) * deviation)
        if deviation:
            short = model.curve(
                ("at risk", self.p, t),
                ("stock", self.p, t),
                lambda stock: short_by_surprise(stock, deviation),
                lambda stock: -NORMAL.cdf(-stock / deviation),
                [z * deviation / 2 for z in range(8)],
            )
            model.charge("expected_shortage", short, 1)
            model.charge("risk_cost", short, self.at("holding_cost", t, 0) + self._stockout_cost(t))

    def _stockout_cost(self, t):
        ways = first(self.data.get("routes"), [self.data])
        cheapest = min((self.model.at(each, "unit_cost", t, 0) for each in ways), default=0)
        lost = self.at("lost_sale_cost", t, 0) + max(0, self.at("price", t, 0) - cheapest)
        late = self.at("backlog_cost", t)
        cost = first(self.at("stockout_cost", t), late, lost)
        return cost if late is None else min(cost, self.at("holding_cost", t, 0) + 2 * late)
