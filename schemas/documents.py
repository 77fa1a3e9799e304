"""Bytes to JSON values, whatever Unicode encoding they were saved in."""

import json
from collections import Counter
from collections.abc import Iterator
from typing import Any

from schemas.errors import BadInput, Fault, TooLarge, Unreadable, fault

MAX_BYTES = 32 * 1024 * 1024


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
        repeats = list(_repeated_keys(document, ())) if has_repeats else []
    except json.JSONDecodeError as error:
        detail = f"not valid JSON at line {error.lineno}, column {error.colno}: {error.msg}"
        raise Unreadable([fault((), detail)]) from None
    except RecursionError:
        raise Unreadable([fault((), "lists or objects are nested too deeply")]) from None
    except ValueError:
        raise Unreadable([fault((), "a number has thousands of digits")]) from None
    if repeats:
        raise BadInput(repeats)
    return document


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


def _repeated_keys(value: Any, path: tuple[str | int, ...]) -> Iterator[Fault]:
    if isinstance(value, _ObjectWithRepeats):
        for key in value.repeated:
            yield fault((*path, key), "duplicate key; expected each key once in an object")
    for step, member in value.items() if isinstance(value, dict) else enumerate(value):
        if isinstance(member, dict | list):
            yield from _repeated_keys(member, (*path, step))
