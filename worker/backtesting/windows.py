"""The scenario, moved to some of the history's periods and given their demand."""

from dataclasses import dataclass
from typing import Any

from ledger.calendar import Shift
from schemas.inputs import validate
from schemas.periods import Bucket, period_labels
from schemas.relations import horizon_of
from schemas.scenario import Scenario
from worker.planning.factory import Factory, factory_of
from worker.planning.tables import Floats

Document = dict[str, Any]


@dataclass(frozen=True)
class Windows:
    document: Document
    start: str  # of the scenario's lists
    bucket: Bucket

    @classmethod
    def of(cls, scenario: Scenario, first: str) -> "Windows":
        """Goals belong to one horizon, and are left out."""
        document, start = scenario.to_document(), scenario.start or first
        for name in ("goals", "minimize", "maximize"):
            document.pop(name, None)
        # Receipts are part of the opening state, which is that of the first period replayed.
        for product in document["products"]:
            if isinstance(values := product.get("receipts"), list):
                dated = zip(period_labels(first, scenario.bucket, len(values)), values, strict=True)
                product["receipts"] = {label: units or 0 for label, units in dated}
        return cls(document, start, scenario.bucket)

    def warnings(self, labels: list[str]) -> list[str]:
        shift = Shift(self.start, self.bucket, labels)
        shift.scenario(self.document)
        return shift.warnings

    def factory(self, labels: list[str], demand: Floats) -> Factory:
        """Any demand beyond the labels is what stock cover looks ahead to."""
        document, count = Shift(self.start, self.bucket, labels).scenario(self.document), len(labels)
        document["products"] = [
            each | {"demand": units[:count], "demand_after": units[count:] or None}
            for each, units in zip(document["products"], demand.tolist(), strict=True)
        ]
        # The checks between fields have been made. They would refuse the last steps, which are shorter than
        # a lead time.
        return factory_of(validate(Scenario, document, context=horizon_of(document)))
