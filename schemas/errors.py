"""What is wrong with an input, and where."""

from collections.abc import Iterable, Sequence
from difflib import get_close_matches

from pydantic import BaseModel, Field

MOST_LISTED = 100


class Fault(BaseModel):
    pointer: str = Field(description="JSON Pointer to the wrong value; empty for the whole document.")
    detail: str


class Problem(BaseModel):
    """An RFC 9457 problem document."""

    type: str = "about:blank"
    title: str
    status: int
    detail: str
    errors: list[Fault] = []


class BadInput(Exception):
    """The input was read, and some of its values are wrong."""

    def __init__(self, faults: Sequence[Fault]) -> None:
        first = faults[0]
        summary = f"{first.pointer}: {first.detail}" if first.pointer else first.detail
        if len(faults) > 1:
            summary += f" (and {len(faults) - 1} more)"
        super().__init__(summary)
        self.faults = list(faults[:MOST_LISTED])
        self.unlisted = len(faults) - len(self.faults)

    def within(self, field: str) -> "BadInput":
        """The same faults, for a document that was a member of a larger one."""
        return BadInput(
            [Fault(pointer=pointer(field) + each.pointer, detail=each.detail) for each in self.faults]
        )


class Unreadable(BadInput):
    """The input is not JSON at all."""


class TooLarge(BadInput):
    """The input has more bytes than are accepted."""


def pointer(*path: str | int) -> str:
    return "".join("/" + str(step).replace("~", "~0").replace("/", "~1") for step in path)


def fault(path: Iterable[str | int], detail: str) -> Fault:
    # JSON can carry half of a surrogate pair, which no encoder will write back.
    where, why = (text.encode(errors="backslashreplace").decode() for text in (pointer(*path), detail))
    return Fault(pointer=where, detail=why)


def describe(value: object) -> str:
    """A short account of a wrong value, in JSON's terms."""
    if value is None or isinstance(value, bool):
        return {None: "null", True: "true", False: "false"}[value]
    if isinstance(value, list | dict):
        return "a list" if isinstance(value, list) else "an object"
    text = repr(value)
    return text if len(text) <= 60 else text[:57] + "..."


def suggestion(wrong: str, known: Iterable[str]) -> str:
    """'; did you mean ...?' when a known name is near enough, otherwise nothing."""
    by_folded = {name.casefold(): name for name in known}
    near = get_close_matches(wrong[:200].casefold(), by_folded, n=1, cutoff=0.6)
    return f"; did you mean {by_folded[near[0]]!r}?" if near else ""
