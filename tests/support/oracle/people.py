"""Headcounts, work, limits, seniority and policies."""

from itertools import combinations

from tests.support.oracle.model import ONE, times
from tests.support.oracle.reading import first

MOST_WORKERS = 2000
MOST_OVERTIME = 20_000


def add_people(model):
    people = People(model)
    for t in model.periods:
        for j in people.classes:
            people.employ(j, t)
            people.turn_over(j, t)
        for m in range(len(people.moves)):
            people.move(m, t)
        for department, members in people.departments.items():
            people.work(department, members, t)
            for j in members:
                people.count(j, members, t)
            for j, k in combinations(members, 2):
                people.keep_seniority(j, k, t)
        people.limit(t)
    people.keep_policy("hire", "overtime_before_hiring", "overtime_so_far", people.had_overtime)
    people.keep_policy("fire", "idle_before_firing", "idle_so_far", people.had_idle_time)


class People:
    def __init__(self, model):
        self.model, self.force = model, model.document["workforce"]
        self.groups, self.moves = self.force["classes"], self.force.get("moves", [])
        self.classes, self.whole = range(len(self.groups)), model.rules.get("whole_workers", False)
        self.departments = {}
        for j, group in enumerate(self.groups):
            self.departments.setdefault(group.get("department"), []).append(j)
        self.drift = {}

    def at(self, j, field, t):
        """The class's own value, or else the workforce's."""
        return first(self.model.at(self.groups[j], field, t), self.model.at(self.force, field, t), 0)

    def output(self, j, t):
        """The work that one worker's whole period of overtime gives."""
        return self.at(j, "productivity", t) * self.model.at(self.force, "overtime_efficiency", t, 1)

    def spare_overtime(self, j, t):
        return [(("staff", j, t), self.at(j, "overtime_fraction", t)), (("extra", j, t), -1)]

    def employ(self, j, t):
        model, group = self.model, self.groups[j]
        opened = j == self.departments[group.get("department")][-1] or any(
            model.at(group, field, t) is not None for field in ("hire_cost", "hire_max", "fixed_hire")
        )
        hire = model.variable(("hire", j, t), most=None if opened else 0, whole=self.whole)
        staff, fire = (model.variable((name, j, t), whole=self.whole) for name in ("staff", "fire"))
        busy, extra = (model.variable((name, j, t)) for name in ("busy", "extra"))
        for key, field in ((staff, "wage"), (hire, "hire_cost"), (fire, "fire_cost")):
            model.charge("workforce_cost", key, self.at(j, field, t))
        model.charge("workforce_change", hire, 1)
        model.charge("workforce_change", fire, 1)
        model.charge("idle_workers", staff, 1)
        model.charge("idle_workers", busy, -1)
        output, unit_cost = self.output(j, t), model.at(self.force, "overtime_cost", t)
        pay = self.at(j, "wage", t) * model.at(self.force, "overtime_premium", t, 1.5) if output else 0
        model.charge("overtime_cost", extra, pay if unit_cost is None else unit_cost * output)
        model.require([(busy, 1), (staff, -1)], most=0)
        model.require(self.spare_overtime(j, t), least=0)
        if not output:
            model.require([(extra, 1)], most=0)
        own = {
            "hire": [(hire, 1)],
            "fire": [(fire, 1)],
            "idle": [(staff, 1), (busy, -1)],
            "overtime": [(extra, output)],
        }
        for name, terms in own.items():
            model.activity[name, None, t] += terms
        self._bound(j, t)

    def _bound(self, j, t):
        def lever(field):
            return self.model.lever(f"/workforce/classes/{j}", self.groups[j], field, t)

        self.model.require([(("staff", j, t), 1)], lever("workers_min"), lever("workers_max"))
        self.model.require([(("hire", j, t), 1)], most=lever("hire_max"))
        for name in ("hire", "fire"):
            self.model.require([((name, j, t), 1)], lever(f"fixed_{name}"), lever(f"fixed_{name}"))

    def before(self, j, t):
        return [(("staff", j, t - 1), 1)] if t else [(ONE, self.groups[j]["initial"])]

    def turn_over(self, j, t):
        """Under whole workers the running totals may drift by half a person; otherwise not at all."""
        model, there, slack = self.model, self.before(j, t), 0.5 * self.whole
        for name, field in (("leave", "attrition"), ("rise", "promotion")):
            going = model.variable((name, j, t), whole=self.whole)
            drift = self.drift.setdefault((name, j), [])
            drift += [(going, 1), *times(-self.at(j, field, t), there)]
            model.require(drift, -slack, slack)
            there = [*there, (going, -1)]
        model.require(there, least=0)

    def move(self, m, t):
        model, move, path = self.model, self.moves[m], f"/workforce/moves/{m}"
        moved = model.variable(("move", m, t), most=model.lever(path, move, "max", t), whole=self.whole)
        decided = model.lever(path, move, "fixed", t)
        model.require([(moved, 1)], decided, decided)
        model.charge("workforce_cost", moved, model.at(move, "cost", t, 0))
        model.charge("moves", moved, 1)

    def count(self, j, members, t):
        terms = [*self.before(j, t), (("hire", j, t), 1)]
        terms += [((name, j, t), -1) for name in ("staff", "fire", "leave", "rise")]
        terms += [(("rise", k, t), 1) for k in members[members.index(j) + 1 :][:1]]
        name = self.groups[j]["name"]
        terms += [
            (("move", m, t), (each["to"] == name) - (each["from"] == name))
            for m, each in enumerate(self.moves)
        ]
        self.model.require(terms, 0, 0)

    def work(self, department, members, t):
        needed = [term for name in {department, None} for term in self.model.work[name, t]]
        for j in members:
            needed.append((("staff", j, t), self.at(j, "training_load", t)))
            needed.append((("busy", j, t), -self.at(j, "productivity", t)))
            needed.append((("extra", j, t), -self.output(j, t)))
        self.model.require(needed, 0, 0)

    def keep_seniority(self, j, k, t):
        model, pairs = self.model, []
        if model.rules.get("layoff_order", "seniority") == "seniority":
            pairs.append(([(("fire", j, t), 1)], [(("staff", k, t), 1)]))
        if model.rules.get("work_order") == "seniority":
            pairs.append(([(("staff", j, t), 1), (("busy", j, t), -1)], [(("busy", k, t), 1)]))
            if self.output(j, t):
                pairs.append(([(("extra", k, t), 1)], self.spare_overtime(j, t)))
        for number, (one, other) in enumerate(pairs):
            switch = model.variable(("switch", number, j, k, t), most=1, whole=True)
            model.require([*one, (switch, -MOST_WORKERS)], most=0)
            model.require([*other, (switch, MOST_WORKERS)], most=MOST_WORKERS)

    def limit(self, t):
        model = self.model

        def lever(section, field):
            return model.lever(f"/{section}", model.document.get(section, {}), field, t)

        staff = [(("staff", j, t), 1) for j in self.classes]
        model.require(staff, lever("limits", "workforce_min"), lever("limits", "workforce_max"))
        for name in ("hire", "fire", "idle", "overtime"):
            model.require(model.activity[name, None, t], most=lever("limits", name))
            model.require(model.activity[name, None, t], lever("fixed", name), lever("fixed", name))

    def keep_policy(self, decision, rule, history, switches_of):
        model, count = self.model, self.model.rules.get(rule, 0)
        if not count:
            return
        counts = {s: switches_of(s) for s in model.periods[:-1]}
        counts |= {-ago: [(ONE, 1)] for ago in range(1, model.rules.get(history, 0) + 1)}
        for t in model.periods:
            if model.at(model.document.get("fixed", {}), decision, t):
                continue
            undecided = [
                ((decision, j, t), 1) for j in self.classes if not self.at(j, f"fixed_{decision}", t)
            ]
            for s in range(t - count, t):
                model.require(undecided + times(-MOST_WORKERS, counts.get(s, [])), most=0)

    def had_overtime(self, t):
        """Switches, each of which can be on only if the period counts."""
        model = self.model
        limit = model.at(model.document.get("limits", {}), "overtime", t)
        capacity = [
            (("staff", j, t), self.at(j, "overtime_fraction", t) * self.output(j, t)) for j in self.classes
        ]
        if limit == 0 or not any(weight for _, weight in capacity):
            return []
        switches = []
        for allowed in [capacity] if limit is None else [capacity, [(ONE, limit)]]:
            switch = model.variable(("busy spell", len(switches), t), most=1, whole=True)
            beyond_half = model.activity["overtime", None, t] + times(-0.5, allowed)
            model.require([*beyond_half, (switch, -MOST_OVERTIME)], least=-MOST_OVERTIME)
            switches.append((switch, 1))
        return switches

    def had_idle_time(self, t):
        switch = self.model.variable(("slack spell", t), most=1, whole=True)
        self.model.require([*self.model.activity["idle", None, t], (switch, -1)], least=0)
        return [(switch, 1)]
