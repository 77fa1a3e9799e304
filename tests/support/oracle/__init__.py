"""A second formulation, for HiGHS, that shares no code with the product.

It reads the raw document and differs on purpose: stock is balanced cumulatively, regular time and overtime
are counted in workers, a tier is the larger of two lines, and rules and setups are big-M switches.
"""

from tests.support.oracle.goods import add_goods
from tests.support.oracle.model import CRITERIA, Model
from tests.support.oracle.people import add_people
from tests.support.oracle.reading import criterion_of, labels_of, sign_of
from tests.support.oracle.surcharges import add_surcharges

__all__ = ["CRITERIA", "Oracle", "criterion_of", "labels_of", "optimum", "sign_of"]


class Oracle(Model):
    """`without` names levers to leave out. What a lever opens, such as hiring into a class, stays open."""

    def __init__(self, document, without=()):
        super().__init__(document, without)
        add_goods(self)
        if document.get("workforce"):
            add_people(self)
        add_surcharges(self)
        self.goals = {
            name: self.lever("/goals", document["goals"], name) for name in document.get("goals", {})
        }

    def best(self, criterion, held=None):
        """The best value of a criterion, with others no worse than `held`; None if there is no plan."""
        bounds = [*self.goals.items(), *(held or {}).items()]
        ceilings = [
            (self._signed(name), sign_of(name) * level) for name, level in bounds if level is not None
        ]
        least = self.least(self._signed(criterion), ceilings)
        return None if least is None else sign_of(criterion) * least

    def is_curved(self, criterion):
        return self._curves_in(self.criteria[criterion], [])

    def has_plan(self):
        return self.best("nothing") is not None

    def _signed(self, criterion):
        return {key: sign_of(criterion) * amount for key, amount in self.criteria[criterion].items()}


def optimum(document):
    return Oracle(document).best(criterion_of(document))
