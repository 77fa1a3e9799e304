"""The fundamental model, one function for each kind of row or bound. Numbers such as (6.8) are Shaikh's.

For period t, class j, family p and route r: workers W, hired H, fired F, idle U, overtime work O, made X,
started R, set up Y, subcontracted S, closing stock I, backlog B, lost sales L, scrapped D.
"""

from worker.planning.constraints import goods, making, people, rules

ALL = (
    people.headcount,
    people.whole_turnover,
    people.labor,
    people.idle_capacity,
    people.overtime_capacity,
    goods.stock,
    goods.shortage,
    making.resources,
    goods.buying_in,
    goods.stock_bounds,
    people.limits,
    people.fixed_decisions,
    people.class_bounds,
    goods.ending_backlog,
    goods.sales,
    goods.cover,
    goods.service_level,
    goods.shelf_life,
    making.output,
    making.production_bounds,
    making.route_bounds,
    making.setups,
    making.lot_multiples,
    rules.whole_workers,
    rules.seniority,
    rules.overtime_before_hiring,
    rules.idle_before_firing,
)
