"""Sets of levers that pay only when loosened together.

A set pays exactly when every set of optimal duals presses on one of its levers. So each failed try names the
levers of which one more is needed, and sets are grown from those, smallest first.
"""

from collections import deque
from collections.abc import Iterator

import numpy as np

from worker.lp.clock import Clock
from worker.lp.prices import Pricing
from worker.lp.program import Ids, Mask
from worker.lp.sizing import is_large

_MOST_LISTED = 5
_MOST_SOLVES = 40
_FEW_SOLVES = 8  # on a large program
_MOST_SETS = 5_000


def bottlenecks(pricing: Pricing, priced: Ids, clock: Clock) -> Iterator[list[int]]:
    """No lever in a set is superfluous. Raises Halted if time runs out."""
    unpriced = pricing.eligible.copy()
    unpriced[priced] = False
    first = _members(pricing.pressed & unpriced)
    shifts = [
        (lever, frozenset(also[unpriced[also]].tolist()), frozenset(no_longer.tolist()))
        for lever, (also, no_longer) in pricing.shifts.items()
    ]
    needs = [first, *((first - no_longer) | also for _, also, no_longer in shifts)]
    if not all(needs):
        return
    # Where the duals pass from one lever to another, those two are likely to pay together.
    pairs = [
        frozenset({lever, other}) for lever, also, _ in shifts if unpriced[lever] for other in sorted(also)
    ]
    trying = _Trying(pricing, unpriced & pricing.cone.touched, needs, clock)
    if not trying.pays(_members(trying.candidates)):
        return
    helpful, found = trying.needs_met, False
    for members in trying.smallest_first(
        pairs[:_MOST_LISTED], _FEW_SOLVES if is_large(pricing.program) else _MOST_SOLVES
    ):
        found = True
        yield sorted(members)
    if not found and len(helpful) <= _MOST_SOLVES:
        for lever in sorted(helpful, reverse=True):
            if lever in helpful and trying.pays(helpful - {lever}):
                helpful = (helpful - {lever}) & (trying.needs_met or helpful)
        yield sorted(helpful)


def _members(mask: Mask) -> frozenset[int]:
    return frozenset(mask.nonzero()[0].tolist())


class _Trying:
    def __init__(self, pricing: Pricing, candidates: Mask, needs: list[frozenset[int]], clock: Clock) -> None:
        self.candidates, self._pricing, self._needs, self._clock = candidates, pricing, needs, clock
        self.needs_met: frozenset[int] = frozenset()  # the levers that the last paying direction moved
        self._solves = 0

    def pays(self, members: frozenset[int]) -> bool:
        if any(members.isdisjoint(need) for need in self._needs):
            return False
        self._solves += 1
        levers, which = self._pricing.levers, np.array(sorted(members), np.intp)
        vertex = self._pricing.cone.loosening(which, self._clock)
        pressed = _members(levers.pressed_by(vertex.duals) & self.candidates)
        if members.isdisjoint(pressed):
            self._needs.append(pressed)
            return False
        ids = levers.ids[which]
        moved = vertex.values[ids] * levers.direction[which] > 1e-7 * vertex.reply.program.unit[ids]
        self.needs_met = frozenset(which[moved].tolist())
        return True

    def smallest_first(self, pairs: list[frozenset[int]], most_solves: int) -> Iterator[frozenset[int]]:
        queue: deque[frozenset[int]] = deque([*dict.fromkeys(pairs), frozenset()])
        seen, found = set(queue), list[frozenset[int]]()
        while queue and len(found) < _MOST_LISTED and self._solves < most_solves and len(seen) < _MOST_SETS:
            members = queue.popleft()
            if any(each <= members for each in found):
                continue
            if self.pays(members):
                found.append(members)
                yield members
                continue
            if members in pairs:
                seen.discard(members)  # it is grown in its turn
                pairs = [each for each in pairs if each != members]
                continue
            unmet = min((need for need in self._needs if members.isdisjoint(need)), key=len)
            larger = [grown for lever in sorted(unmet) if (grown := members | {lever}) not in seen]
            seen.update(larger)
            queue.extend(larger)
