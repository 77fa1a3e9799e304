"""A second model of a plant's rules, kept deliberately simple and sharing no code with the first.

It holds every fact in a list, knows products and classes by their position, and works everything out afresh.
Months are numbered from 0.
"""

from dataclasses import dataclass, field


@dataclass
class Version:
    source: str
    mode: str
    figures: dict  # by (month, family, item); the item None is the whole family
    part: int | None = None  # the month of which it covers only some days
    withdrawn: bool = False


@dataclass
class Planned:
    start: int
    scenario: dict
    plan: dict
    limit: float | None = None  # on hiring, if a trial that set one was accepted
    withdrawn: bool = False

    def stock(self, family, month):
        """Net of backlog, at the close of the month."""
        if month < self.start:
            product = self.scenario["products"][family]
            return product["initial_inventory"] - product["initial_backlog"]
        product = self.plan["products"][family]
        return product["inventory"][month - self.start] - product["backlog"][month - self.start]

    def workers(self, rank, month):
        if month < self.start:
            return self.scenario["workforce"]["classes"][rank]["initial"]
        return self.plan["classes"][rank]["workers"][month - self.start]

    def total(self, part, month):
        return sum(each[part][month - self.start] for each in self.plan["classes"])


@dataclass
class SimplePlant:
    scenario: dict  # as first registered
    policy: int  # months of overtime before hiring
    versions: list = field(default_factory=list)
    actuals: dict = field(default_factory=dict)  # by (month, part, position)
    plans: list = field(default_factory=list)

    @property
    def length(self):
        return len(self.scenario["products"][0]["demand"])

    def demand(self, family, month):
        own = self.scenario["products"][family]["demand"]
        sources = {}
        for version in self.versions:
            posted = {key[2]: units for key, units in version.figures.items() if key[:2] == (month, family)}
            # Every month of a history has a whole figure before it gets a partial one.
            if version.withdrawn or not posted or version.part == month:
                continue
            source = version.source.lower()
            is_merged = version.mode == "update" and None not in posted
            kept = {item: units for item, units in sources.get(source, {}).items() if is_merged and item}
            sources[source] = kept | posted
        return sum(sum(items.values()) for items in sources.values()) if sources else own[month]

    def plan_for(self, month, start):
        """The newest of those with the latest start."""
        covering = [
            each
            for each in self.plans
            if not each.withdrawn and each.start < start and each.start <= month < each.start + self.length
        ]
        return max(reversed(covering), key=lambda each: each.start, default=None)

    def opening_stock(self, family, start):
        net = self.scenario["products"][family].get("initial_inventory", 0)
        for month in range(start):
            stock, backlog, ordered = (
                self.actuals.get((month, part, family)) for part in ("inventory", "backlog", "demand")
            )
            if stock is not None or backlog is not None:
                net = (stock or 0) - (backlog or 0)
            elif plan := self.plan_for(month, start):
                net += plan.stock(family, month) - plan.stock(family, month - 1)
                if ordered is not None:
                    net -= ordered - plan.scenario["products"][family]["demand"][month - plan.start]
        return net

    def opening_workers(self, rank, start):
        count = self.scenario["workforce"]["classes"][rank]["initial"]
        for month in range(start):
            if (month, "workers", rank) in self.actuals:
                count = self.actuals[month, "workers", rank]
            elif plan := self.plan_for(month, start):
                count = max(0, count + plan.workers(rank, month) - plan.workers(rank, month - 1))
        return count

    def had_overtime(self, month, start):
        if (month, "overtime", None) in self.actuals:
            return self.actuals[month, "overtime", None] > 0
        if not (plan := self.plan_for(month, start)):
            return False
        workforce = plan.scenario["workforce"]
        work = sum(
            each["productivity"] * plan.workers(n, month) for n, each in enumerate(workforce["classes"])
        )
        return 0 < workforce["overtime_fraction"] * work / 2 <= plan.total("overtime", month) + 1e-4

    def expected(self, start):
        """With one month frozen, and nobody leaving or promoted."""
        families = range(len(self.scenario["products"]))
        workers = [self.opening_workers(n, start) for n in range(len(self.scenario["workforce"]["classes"]))]
        hired = fired = None
        if plan := self.plan_for(start, start):
            hired = plan.plan["hired"][start - plan.start]
            fired = min(
                plan.total("fired", start), max(0, sum(workers) + hired - plan.total("workers", start))
            )
        so_far = 0
        while so_far < self.policy and self.had_overtime(start - 1 - so_far, start):
            so_far += 1
        decided = [each.limit for each in self.plans if each.limit is not None and not each.withdrawn]
        limits = [decided[-1] if decided else None] * self.length
        for at in range(self.policy - so_far):
            limits[at] = limits[at] if at == 0 and hired else 0
        return {
            "demand": [
                self.demand(n, month) for n in families for month in range(start, start + self.length)
            ],
            "stock": [self.opening_stock(n, start) for n in families],
            "workers": workers,
            "frozen": [hired, fired],
            "overtime so far": [so_far],
            "hiring limits": limits,
        }
