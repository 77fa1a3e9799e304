import numpy as np

from schemas.periods import period_labels
from schemas.reading import parse_scenario
from worker.backtesting.backtest import Backtest


def backtest(document, history, *, horizon=4, forecaster="perfect", first=0, unseen=False):
    """`history` is the first product's demand, or each one's by name. The first replayed is 2027-01."""
    names = [each["name"] for each in document["products"]]
    history = history if isinstance(history, dict) else {names[0]: history}
    count = len(history[names[0]])
    products = [each | {"demand": [1] * horizon} for each in document["products"]]
    scenario = parse_scenario(document | {"start": "2027-01", "products": products})
    labels = period_labels("2007-01", "month", 240 - first + count)[240 - first :]
    demand = np.array([history.get(name, [0] * count) for name in names], float)
    return Backtest(scenario, labels, demand, first, horizon, forecaster, unseen).run()


def one(**product):
    return {"products": [{"name": "pumps", "holding_cost": 1, **product}]}
