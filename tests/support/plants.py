"""A plant, driven over HTTP as an ERP would."""

import uuid

from pytest import approx

from schemas.periods import period_labels

WAIT = {"Prefer": "wait=60"}
MONTHS = period_labels("2027-01", "month", 40)
ITEMS = {"P-100": "pumps", "P-200": "pumps"}


def pumps(product=(), workforce=(), fitters=(), **changes):
    """Ten fitters make exactly the 1,000 pumps a month that are wanted, for 180,000 in six months."""
    classes = [{"name": "fitters", "initial": 10, "wage": 3000, "productivity": 100, **dict(fitters)}]
    costs = {"hire_cost": 1500, "fire_cost": 2500, "overtime_fraction": 0.2}
    return {
        "start": "2027-01",
        "products": [{"name": "pumps", "demand": [1000] * 6, "holding_cost": 4, **dict(product)}],
        "workforce": {"classes": classes, **costs, **dict(workforce)},
        **changes,
    }


def pump_plant(api, scenario=None, **settings):
    """With a forecast of 1,000 a month after the scenario's own demand."""
    plant = Plant(api, scenario or pumps(), **settings)
    plant.forecast(dict.fromkeys(MONTHS[6:], 1000), "pumps")
    return plant


class Plant:
    def __init__(self, api, scenario, **settings):
        self.api, self.path, self.settings = api, f"/v1/plants/{uuid.uuid4().hex}", settings
        response = api.put(self.path, json={"scenario": scenario, **settings})
        assert response.status_code == 201, response.text

    def view(self, part=""):
        return self.api.get(self.path + part).json()

    def put(self, scenario, **settings):
        response = self.api.put(self.path, json={"scenario": scenario, **self.settings, **settings})
        assert response.ok, response.text
        return response.json()

    def post(self, part, body):
        response = self.api.post(f"{self.path}/{part}", json=body, headers=WAIT)
        assert response.ok, response.text
        return response.json()

    def delete(self, part):
        return self.api.delete(f"{self.path}/{part}").status_code

    def forecast(self, quantities, product="widgets", **more):
        rows = [
            {"product": product, "period": period, "quantity": each} for period, each in quantities.items()
        ]
        return self.post("forecasts", {"rows": rows, **more})

    def upload(self, *lines, header="item,date,quantity", **query):
        response = self.api.post(f"{self.path}/forecasts", data="\n".join([header, *lines]), params=query)
        assert response.ok, response.text
        return response.json()

    def actuals(self, period, **figures):
        return self.post("actuals", {"period": period, **figures})

    def run(self, start=None):
        self.job = self.post("runs", {"start": start})
        assert self.job["state"] == "succeeded", self.job
        result = self.job["result"]
        # A run survives a fault in its explanation, so only this would show one.
        if result["criteria"] and result["warm_start"]["job"]:
            why = result["why_moved"]
            assert sum(each["amount"] for each in why["reasons"]) == approx(
                why["after"] - why["before"], abs=0.01
            )
        return result

    def study(self):
        return Study(self.api, self.job["id"])

    def accept(self, *trials):
        study = self.study()
        study.accept([study.trial(**each) for each in trials][-1])
        return study


class Study:
    def __init__(self, api, job):
        self.api = api
        self.path = api.post("/v1/studies", json={"job": job}, headers=WAIT).headers["Location"]

    def trial(self, **body):
        response = self.api.post(f"{self.path}/trials", json=body, headers=WAIT)
        assert response.ok, response.text
        return response.json()

    def points(self, **body):
        return self.api.post(f"{self.path}/alternatives", json=body, headers=WAIT).json()["result"]["points"]

    def try_to_accept(self, trial):
        return self.api.post(f"{self.path}/accept", json={"trial": trial["number"]})

    def accept(self, trial):
        response = self.try_to_accept(trial)
        assert response.ok, response.text


def demand(result):
    return result["scenario"]["products"][0]["demand"]


def opening(result):
    """The first product's stock, net of backlog, and each class's headcount."""
    product, classes = result["scenario"]["products"][0], result["scenario"]["workforce"]["classes"]
    return product["initial_inventory"] - product["initial_backlog"], [each["initial"] for each in classes]


def warned(answer, *words):
    """Whether one warning has all these words."""
    return any(all(word in each for word in words) for each in answer.get("report", answer)["warnings"])
