"""A mixed-integer program with convex curves, on HiGHS.

Curves are solved by outer approximation (Duran and Grossmann, 1986): the whole numbers of each answer are
fixed while tangents are added, and the integer program is solved again until it finds nothing better.
"""

import warnings

import numpy as np
from scipy.optimize import Bounds, LinearConstraint, milp
from scipy.sparse import coo_array

GAP = 1e-9
_TOLERANCES = {f"{kind}_feasibility_tolerance": 1e-9 for kind in ("primal", "dual")}
_OPTIONS = {"mip_rel_gap": 0, "mip_abs_gap": 1e-8, "mip_feasibility_tolerance": 1e-8, **_TOLERANCES}
_OPTIMAL, _INFEASIBLE, _UNBOUNDED = 0, 2, 3


class Program:
    def __init__(self):
        self.index, self.upper, self.integer, self.rows, self.curves = {}, [], [], [], {}
        self.touched = set()

    def variable(self, key, most=None, whole=False):
        assert key not in self.index, key
        self.index[key] = len(self.upper)
        self.upper.append(np.inf if most is None else most)
        self.integer.append(whole)
        return key

    def require(self, terms, least=None, most=None):
        if least is not None or most is not None:
            self.rows.append(
                (list(terms), -np.inf if least is None else least, np.inf if most is None else most)
            )

    def curve(self, key, of, height, slope, around):
        """A variable that is at least a convex function of the variable `of`."""
        self.curves[self.variable(key)] = (of, height, slope)
        for point in around:
            self._tangent(key, point)
        return key

    def least(self, costs, ceilings):
        """None if there is no plan. `ceilings` pairs more costs with the most that they may come to."""
        if not any(self.integer):
            return self._refined(costs, ceilings, None)
        # HiGHS now and then errs with presolve, or without it, so it is asked both ways.
        answers = [self._searched(costs, ceilings, presolve) for presolve in (False, True)]
        return min((each for each in answers if each is not None), default=None)

    def _searched(self, costs, ceilings, presolve):
        best, tried = np.inf, set()
        while (answer := self._ask(costs, ceilings, None, presolve, self.integer)).status == _OPTIMAL:
            choices = np.round(answer.x[self.integer]) + 0.0
            if choices.tobytes() in tried or answer.fun >= best - GAP * max(1, abs(answer.fun)):
                break
            tried.add(choices.tobytes())
            value = self._refined(costs, ceilings, choices)
            best = best if value is None else min(best, value)
            if not self._curves_in(costs, ceilings):
                break
        return -np.inf if answer.status == _UNBOUNDED else None if best == np.inf else best

    def _refined(self, costs, ceilings, choices):
        for _ in range(200):
            answer = self._ask(costs, ceilings, choices, False)
            if answer.status not in (_OPTIMAL, _INFEASIBLE, _UNBOUNDED):
                answer = self._ask(costs, ceilings, choices, True)
            if answer.status != _OPTIMAL:
                return {_INFEASIBLE: None, _UNBOUNDED: -np.inf}[answer.status]
            sums = [(costs, answer.fun), *ceilings]
            if not self._cut_off(answer.x, sums):
                return answer.fun
            if not self._curves_in(costs, []):
                # Many plans tie, so try the one that leaves the curves most room.
                central = self._ask(dict.fromkeys(self.curves, 1), sums, choices, False)
                if central.status == _OPTIMAL and not self._cut_off(central.x, sums):
                    return answer.fun
        raise AssertionError("the tangents do not converge")

    def _curves_in(self, costs, ceilings):
        return any(
            terms.get(key) for terms in (costs, *(each for each, _ in ceilings)) for key in self.curves
        )

    def _cut_off(self, x, sums):
        """Adds tangents under each sum that, on the true curves, would pass its level."""
        points = {key: x[self.index[of]] for key, (of, _, _) in self.curves.items()}
        under = {key: height(points[key]) - x[self.index[key]] for key, (_, height, _) in self.curves.items()}
        wanting = {}
        for terms, level in sums:
            true = sum(weight * (x[self.index[key]] + under.get(key, 0)) for key, weight in terms.items())
            if true - level > GAP * max(1, abs(level)) / 10:
                wanting |= {key: depth for key, depth in under.items() if terms.get(key) and depth > 4e-9}
        # A tangent that is already there is missed only by HiGHS's tolerance.
        fresh = [key for key in wanting if (key, round(points[key], 8)) not in self.touched]
        assert fresh or sum(wanting.values()) < 1e-6, wanting
        for key in fresh:
            self._tangent(key, points[key])
        return bool(fresh)

    def _tangent(self, key, point):
        of, height, slope = self.curves[key]
        self.touched.add((key, round(point, 8)))
        self.require([(key, 1), (of, -slope(point))], least=height(point) - slope(point) * point)

    def _ask(self, costs, ceilings, choices, presolve, integrality=None):
        rows = self.rows + [(terms.items(), -np.inf, most) for terms, most in ceilings]
        cells = [
            (weight, r, self.index[key]) for r, (terms, _, _) in enumerate(rows) for key, weight in terms
        ]
        weights, row_ids, column_ids = zip(*cells, strict=True)
        matrix = coo_array((weights, (row_ids, column_ids)), shape=(len(rows), len(self.upper)))
        constraints = LinearConstraint(matrix, [row[1] for row in rows], [row[2] for row in rows])
        lower, upper = np.zeros(len(self.upper)), np.array(self.upper, float)
        if choices is not None:
            lower[self.integer] = upper[self.integer] = choices
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", "Unrecognized options")
            return milp(
                [costs.get(key, 0) for key in self.index],
                constraints=constraints,
                integrality=integrality,
                bounds=Bounds(lower, upper),
                options=_OPTIONS | {"presolve": presolve},
            )
