"""The state that a run opens with: actuals, or else what the last plan expected, or else the scenario's."""

from typing import Any

from schemas.result import Opening

Document = dict[str, Any]
_PRODUCT_PARTS = (("inventory", "initial_inventory"), ("backlog", "initial_backlog"))


def opened(
    document: Document, period: str, actuals: Document, last: Document | None
) -> tuple[Document, Opening]:
    """`period` is the one just closed. `last` is a result; if it ends too early, its last period is used."""
    plan, at = (last["plan"], sum(label <= period for label in last["periods"]) - 1) if last else ({}, 0)
    whole = document.get("rules", {}).get("whole_workers")
    sources: dict[str, dict[str, Any]] = {"inventory": {}, "backlog": {}, "workers": {}}

    def filled(entries: list[Document], section: str, part: str, field: str) -> list[Document]:
        expected = {each["name"]: each[part][at] for each in plan.get(section, ())}
        if whole and part == "workers":
            expected = {name: round(count) for name, count in expected.items()}
        result = []
        for entry in entries:
            known = (
                ("actuals", actuals.get(part, {})),
                ("plan", expected),
                ("scenario", {entry["name"]: entry.get(field, 0)}),
            )
            source, values = next(each for each in known if entry["name"] in each[1])
            sources[part][entry["name"]] = source
            result.append(entry | {field: values[entry["name"]]})
        return result

    products = document["products"]
    for part, field in _PRODUCT_PARTS:
        products = filled(products, "products", part, field)
    classes = filled(document["workforce"]["classes"], "classes", "workers", "initial")
    document = document | {"products": products, "workforce": document["workforce"] | {"classes": classes}}
    used = {source for by_name in sources.values() for source in by_name.values()}
    return document, Opening(period=period, source=used.pop() if len(used) == 1 else "mixed", **sources)
