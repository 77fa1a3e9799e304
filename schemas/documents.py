"""Bytes to JSON values, whatever Unicode encoding they were saved in."""

import json
import re
from collections import Counter
from collections.abc import Iterator
from itertools import islice
from typing import Any

from schemas.errors import MOST_LISTED, BadInput, Fault, TooLarge, Unreadable, fault

MAX_BYTES = 32 * 1024 * 1024
_MOST_CONTAINERS = 1_000_000
_DEEPEST = 32
_PLAIN = {int, float, str, bool, type(None)}
_SURROGATE = re.compile("[\ud800-\udfff]")
_SURROGATE_ESCAPE = re.compile(r"\\u[dD][89a-fA-F]")


class _ObjectWithRepeats(dict[str, Any]):
    repeated: list[str]


def check_size(size: int) -> None:
    if size > MAX_BYTES:
        raise TooLarge([fault((), f"larger than the limit of {MAX_BYTES // 1024**2} MB")])


def read_json(data: bytes) -> Any:
    check_size(len(data))
    text = _decode(data)
    if not text.strip():
        raise Unreadable([fault((), "empty; expected a JSON object")])
    # Each list or object takes many times its own length in memory.
    if text.count("{") + text.count("[") > _MOST_CONTAINERS:
        raise TooLarge([fault((), f"more than {_MOST_CONTAINERS:,} lists and objects")])
    has_repeats = False

    def build_object(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
        nonlocal has_repeats
        members = dict(pairs)
        if len(members) == len(pairs):
            return members
        has_repeats = True
        marked = _ObjectWithRepeats(members)
        marked.repeated = [key for key, count in Counter(key for key, _ in pairs).items() if count > 1]
        return marked

    try:
        document = json.loads(text, object_pairs_hook=build_object)
        _check_depth(document)
    except json.JSONDecodeError as error:
        detail = f"not valid JSON at line {error.lineno}, column {error.colno}: {error.msg}"
        raise Unreadable([fault((), detail)]) from None
    except RecursionError:
        raise Unreadable([fault((), f"lists or objects are nested more than {_DEEPEST} deep")]) from None
    except ValueError:
        raise Unreadable([fault((), "a number has thousands of digits")]) from None
    suspect = has_repeats or _SURROGATE_ESCAPE.search(text)
    if suspect and (faults := list(islice(_text_faults(document, ()), MOST_LISTED))):
        raise BadInput(faults)
    return document


def _check_depth(document: Any) -> None:
    level = [document] if isinstance(document, dict | list) else []
    for _ in range(_DEEPEST):
        members = (each.values() if isinstance(each, dict) else each for each in level)
        nested = (each for each in members if not _PLAIN.issuperset(map(type, each)))
        if not (level := [member for each in nested for member in each if type(member) not in _PLAIN]):
            return
    raise RecursionError


def _decode(data: bytes) -> str:
    encoding = json.detect_encoding(data)
    try:
        return data.decode(encoding).lstrip("\ufeff")
    except UnicodeDecodeError as error:
        line = error.object[: error.start].count(b"\n") + 1
        detail = (
            f"byte 0x{error.object[error.start]:02X} on line {line} is not "
            f"{encoding.removesuffix('-sig').upper()} text; save it as UTF-8"
        )
        raise Unreadable([fault((), detail)]) from None


def _text_faults(value: Any, path: tuple[str | int, ...]) -> Iterator[Fault]:
    """Duplicate keys, and halves of surrogate pairs, which no encoder will write back."""
    for key in getattr(value, "repeated", ()):
        yield fault((*path, key), "duplicate key; expected each key once in an object")
    if any(isinstance(text, str) and _SURROGATE.search(text) for text in (value, *path[-1:])):
        yield fault(path, "expected Unicode text, got half of a surrogate pair")
    if isinstance(value, dict | list):
        for step, member in value.items() if isinstance(value, dict) else enumerate(value):
            if isinstance(step, str) or isinstance(member, dict | list | str):
                yield from _text_faults(member, (*path, step))
