"""What is under way: started by an earlier plan, listed in the scenario, or reported in actuals."""

from collections import defaultdict

from ledger.documents import Document, bucket_of, labels_of
from ledger.facts import RunInput
from ledger.plans import Plans
from ledger.revising import opening_period
from schemas.periods import moved
from schemas.values import by_position

Key = tuple[str, str]  # a product, and the period of arrival


class Pipeline:
    """A report holds for all that was under way when it was made. What was started after it comes on top."""

    def __init__(self, run: RunInput, plans: Plans) -> None:
        base = run.settings["scenario"]
        self._plans, self._start, self._bucket = plans, run.start, bucket_of(base)
        self._longest = max((each.lead_time for each in plans.runs), default=0)
        # A scenario that lists a product's receipts has said all there is to say up to its own start.
        listed = [each["name"] for each in base["products"] if "receipts" in each]
        self._listed_at = dict.fromkeys(listed, opening_period(base)) if base["start"] <= run.start else {}
        self._reports: dict[Key, tuple[str, float]] = {}
        for period, actuals in sorted(run.actuals.items()):
            for name, by_period in actuals.receipts.items():
                if self._listed_at.get(name, "") <= period < run.start:
                    self._reports |= {(name, due): (period, units) for due, units in by_period.items()}
        self._started: dict[str, dict[str, list[tuple[str, float]]]] = {}

    def is_reported(self, name: str, due: str) -> bool:
        return (name, due) in self._reports

    def arriving(self, name: str, due: str, listed: float = 0) -> float:
        """`listed` is the scenario's own figure."""
        known_at, units = self._reports.get((name, due), (self._listed_at.get(name, ""), listed))
        return units + sum(each for period, each in self._starts(due).get(name, ()) if period > known_at)

    def _starts(self, due: str) -> dict[str, list[tuple[str, float]]]:
        """By product: when each lot that arrives in this period was started, and its size."""
        if due not in self._started:
            found: defaultdict[str, list[tuple[str, float]]] = defaultdict(list)
            for lead in range(1, self._longest + 1):
                period = moved(due, self._bucket, -lead)
                if period < self._start and (plan := self._plans.standing_for(period)):
                    for name, by_lead in plan.started.items():
                        found[name] += [(period, by_lead[lead])] if lead in by_lead else []
            self._started[due] = found
        return self._started[due]

    def with_receipts(self, document: Document) -> Document:
        """`document` has the scenario's own receipts, moved to the run's horizon."""
        if not self._longest and not self._reports:
            return document
        labels, products = labels_of(document), []
        for product in document["products"]:
            listed = [each or 0.0 for each in by_position(product.get("receipts"), labels)]
            receipts = [self.arriving(product["name"], *each) for each in zip(labels, listed, strict=True)]
            products.append(product if receipts == listed else product | {"receipts": receipts})
        return document | {"products": products}
