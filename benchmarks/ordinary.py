"""The benchmark's plants, modelled the way a user of PuLP or Pyomo would."""

from benchmarks.plants import Document


def write_model(plant: Document, library) -> None:
    """With `layoff_order: seniority`, the rule is the plain big-M one."""
    products = plant["products"]
    periods = range(len(products[0]["demand"]))
    costs, supply = _workforce(plant, periods, library)
    made = library.variables("made", len(products), periods)
    bought = library.variables("bought", len(products), periods)
    stock_bounds = [(each.get("inventory_min", 0), each.get("inventory_max")) for each in products]
    stock = library.variables("stock", len(products), periods, stock_bounds.__getitem__)
    may_wait = "backlog_cost" in products[0]
    late = library.variables("late", len(products), periods[:-1]) if may_wait else None
    for p, product in enumerate(products):
        before, late_before = product["initial_inventory"], 0
        for t in periods:
            late_now = late[p, t] if may_wait and t < periods[-1] else 0
            net = stock[p, t] - late_now if may_wait else stock[p, t]
            library.require(net == before + made[p, t] + bought[p, t] - product["demand"][t])
            costs += [product["unit_cost"] * made[p, t], product["holding_cost"] * stock[p, t]]
            costs.append(product["subcontract_cost"] * bought[p, t])
            if may_wait and t < periods[-1]:
                costs.append(product["backlog_cost"] * late_now)
                if "inventory_min" in product:
                    library.require(late_now <= late_before + product["demand"][t])
            before, late_before = net, late_now
    position = {product["name"]: p for p, product in enumerate(products)}
    for t in periods:
        library.require(
            library.sum(each["labor_per_unit"] * made[p, t] for p, each in enumerate(products)) == supply[t]
        )
        for line in plant.get("resources", []):
            use = library.sum(amount * made[position[name], t] for name, amount in line["usage"].items())
            library.require(use <= line["capacity"])
    library.minimize(library.sum(costs))


def _workforce(plant: Document, periods: range, library):
    force, most_hired = plant["workforce"], plant["limits"]["hire"]
    classes = force["classes"]
    hired = library.variables("hired", 1, periods, lambda _: (0, most_hired))
    workers, fired, idle, overtime = (
        library.variables(name, len(classes), periods) for name in ("workers", "fired", "idle", "overtime")
    )
    costs, supply = [force["hire_cost"] * hired[0, t] for t in periods], [0] * len(periods)
    for j, group in enumerate(classes):
        wage, output = group["wage"], group["productivity"]
        for t in periods:
            before = workers[j, t - 1] if t else group["initial"]
            joining = hired[0, t] if group is classes[-1] else 0
            library.require(workers[j, t] == before + joining - fired[j, t])
            library.require(idle[j, t] <= workers[j, t])
            library.require(overtime[j, t] <= force["overtime_fraction"] * output * workers[j, t])
            costs += [
                wage * workers[j, t],
                force["fire_cost"] * fired[j, t],
                1.5 * wage / output * overtime[j, t],
            ]
            supply[t] = supply[t] + output * (workers[j, t] - idle[j, t]) + overtime[j, t]
    if plant["rules"].get("layoff_order") != "free":
        big = sum(group["initial"] for group in classes) + most_hired * len(periods)
        firing = library.switches("firing", len(classes) - 1, periods)
        for j, t in firing:
            library.require(fired[j, t] <= big * firing[j, t])
            juniors = library.sum(workers[k, t] for k in range(j + 1, len(classes)))
            library.require(juniors <= big * (1 - firing[j, t]))
    return costs, supply


class Pulp:
    def __init__(self) -> None:
        import pulp

        self.problem, self.sum = pulp.LpProblem(), pulp.lpSum
        self.require, self.minimize = self.problem.addConstraint, self.problem.setObjective

    def variables(self, name, count, periods, bounds=lambda _: (0, None), kind="Continuous"):
        add = self.problem.add_variable
        return {(i, t): add(f"{name}_{i}_{t}", *bounds(i), kind) for i in range(count) for t in periods}

    def switches(self, name, count, periods):
        return self.variables(name, count, periods, lambda _: (0, 1), "Integer")


class Pyomo:
    def __init__(self) -> None:
        import pyomo.environ as pyomo

        self._pyomo, self.model, self.sum = pyomo, pyomo.ConcreteModel(), pyomo.quicksum
        self.model.rows = pyomo.ConstraintList()
        self.require = self.model.rows.add

    def variables(self, name, count, periods, bounds=lambda _: (0, None)):
        variable = self._pyomo.Var(range(count), periods, bounds=lambda _, i, t: bounds(i))
        self.model.add_component(name, variable)
        return variable

    def minimize(self, expression) -> None:
        self.model.cost = self._pyomo.Objective(expr=expression)
