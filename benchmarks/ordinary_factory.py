"""The plants of `factories`, written the ordinary way in PuLP."""

from collections import defaultdict

import pulp

from benchmarks.plants import Document


class Factory:
    def __init__(self, plant: Document) -> None:
        self.problem = pulp.LpProblem("factory", pulp.LpMinimize)
        self.periods = range(len(plant["products"][0]["demand"]))
        self.capacity = {each["name"]: each["capacity"] for each in plant["resources"]}
        self.costs: list = []
        self.count = 0
        # Terms by name and period: of stock that arrives or is drawn, of work, and of use of a resource.
        self.flow, self.work, self.use = defaultdict(list), defaultdict(list), defaultdict(list)
        for product in plant["products"]:
            for route in product["routes"]:
                self._route(product, route)
        for product in plant["products"]:
            self._stock(product)
        for resource in plant["resources"]:
            self._resource(resource)
        if "workforce" in plant:
            self._people(plant["workforce"])
        self.problem += pulp.lpSum(self.costs)

    def variable(self, cost: float, category: str = "Continuous") -> pulp.LpVariable:
        self.count += 1
        variable = pulp.LpVariable(f"x{self.count}", 0, cat=category)
        if cost:
            self.costs.append(cost * variable)
        return variable

    def _route(self, product: Document, route: Document) -> None:
        lead = route.get("lead_time", 0)
        for t in self.periods[: len(self.periods) - lead]:
            started = self.variable(route.get("unit_cost", 0))
            self.flow[product["name"], t + lead].append(started)
            for field, terms, sign in (
                ("inputs", self.flow, -1),
                ("labor", self.work, 1),
                ("usage", self.use, 1),
            ):
                for name, amount in route.get(field, {}).items():
                    terms[name, t].append(sign * amount * started)
            if "setup_cost" in route:
                self._setup(route, t, started, sum(product["demand"][t:]))

    def _setup(self, route: Document, t: int, started: pulp.LpVariable, remaining: float) -> None:
        """The usual big M: the demand that remains, or what the line can make after the setup."""
        set_up, most = self.variable(route["setup_cost"], "Binary"), remaining
        for name, time in route["setup_usage"].items():
            self.use[name, t].append(time * set_up)
            most = min(most, (self.capacity[name] - time) / route["usage"][name])
        self.problem += started <= most * set_up

    def _stock(self, product: Document) -> None:
        stock, backlog = product.get("initial_inventory", 0), 0
        for t in self.periods:
            demand = product["demand"][t] if "demand" in product else 0
            opening, owed = stock - backlog, backlog + demand
            stock = self.variable(product["holding_cost"])
            may_wait = "backlog_cost" in product and t != self.periods[-1]
            backlog = self.variable(product["backlog_cost"]) if may_wait else 0
            lost = self.variable(product["lost_sale_cost"]) if "lost_sale_cost" in product else 0
            arrived = pulp.lpSum(self.flow[product["name"], t])
            self.problem += stock - backlog == opening + arrived + lost - demand
            if "lost_sale_cost" in product:
                self.problem += backlog + lost <= owed

    def _resource(self, resource: Document) -> None:
        for t in self.periods:
            extra = self.variable(resource["extra_cost"]) if "extra_cost" in resource else 0
            self.problem += pulp.lpSum(self.use[resource["name"], t]) <= resource["capacity"] + extra

    def _people(self, force: Document) -> None:
        last = {group["department"]: group for group in force["classes"]}
        done = defaultdict(list)
        for group in force["classes"]:
            workers, output = group["initial"], group["productivity"]
            for t in self.periods:
                before, workers = workers, self.variable(group["wage"])
                hired = self.variable(force["hire_cost"]) if last[group["department"]] is group else 0
                idle, overtime = self.variable(0), self.variable(1.5 * group["wage"] / output)
                self.problem += workers == before + hired - self.variable(force["fire_cost"])
                self.problem += idle <= workers
                self.problem += overtime <= force["overtime_fraction"] * output * workers
                done[group["department"], t].append(output * (workers - idle) + overtime)
        for place, terms in done.items():
            self.problem += pulp.lpSum(self.work[place]) == pulp.lpSum(terms)
