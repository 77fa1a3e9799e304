"""What a trial gained over its parent, and what the parent's prices had promised."""

import re
from collections.abc import Sequence

from ledger.comparing import differences, minus
from ledger.documents import Document, criterion_of, sign_in
from ledger.editing import steps_of
from schemas import catalogue
from schemas.errors import pointer
from schemas.studies import Digest

_LINEAR_BOUND = re.compile(r"/(?:constraints|variables)/[^/]*/(min|max)")


def digest_of(
    solved: Document,
    result: Document,
    parent: tuple[Document, Document] | None,
    *,
    rebase: bool,
    automatic: Sequence[str] = (),
) -> Digest:
    """`parent` is the parent's scenario as solved, and its result."""
    promised = actual = None
    name, criteria = criterion_of(solved), result["criteria"]
    if parent and name in (parent[1]["criteria"] or {}):
        sign, before = sign_in(solved, name), parent[1]["criteria"][name]
        actual = minus(sign * before, sign * criteria[name]) if criteria else None
        promised = None if rebase else _promise(parent[0], parent[1]["prices"], solved)
    goals = solved["goals"]
    return Digest(
        status=result["status"],
        criteria=criteria,
        goals=goals,
        automatic_goals=list(automatic),
        promised_gain=promised,
        actual_gain=actual,
    )


def _loosening(problem: Document, path: str) -> int:
    """1 if a higher value loosens this lever, -1 if a lower one does, and 0 if it has no price."""
    if path.startswith("/goals/"):
        return sign_in(problem, steps_of(path)[1])
    if bound := _LINEAR_BOUND.fullmatch(path):
        return -1 if bound[1] == "min" else 1
    lever = catalogue.lever_at(path)
    return lever.direction if lever else 0


def _promise(before: Document, prices: list[Document] | None, after: Document) -> float | None:
    """None unless every change loosens a lever at a steady rate. Of several, the largest gain counts."""
    if prices is None:
        return None
    by_path, promised = {price["path"]: price for price in prices}, 0.0
    for change in differences(before, after):
        if change.path in (pointer("name"), pointer("options", "prices"), pointer("options", "time_limit")):
            continue
        direction = _loosening(before, change.path)
        if not direction or not isinstance(change.a, int | float):
            return None
        distance = float("inf") if change.b is None else (change.b - change.a) * direction
        if distance < 0:
            return None
        if price := by_path.get(change.path):
            if price.get("marginal"):
                return None
            reach = distance if price["up_to"] is None else abs(price["up_to"] - price["value"])
            if reach < float("inf") and (distance >= reach or not price["whole_step"]):
                promised = max(promised, price["gain"] * min(distance, reach))
    return float(f"{promised:.11g}")
