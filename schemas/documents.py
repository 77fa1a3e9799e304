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
# What the parser expected, what stands there instead, and what to call that.
_SLIPS = (
    ("", r"//|/\*|#", "a comment, which JSON does not allow; remove it"),
    ("", r"```", "a Markdown code fence; remove it"),
    ("", r"'", "single quotes; JSON needs double quotes"),
    ("", "[\u2018\u2019\u201c\u201d\u201e]", "curly quotes; JSON needs straight double quotes"),
    ("property name", r"[\w$-]+\s*[:=]", "an unquoted key; put it in double quotes"),
    (
        "property name",
        r"\d",
        "a number where a key should be; write numbers with a decimal point, and no commas",
    ),
    ("value", r"(True|False|None|TRUE|FALSE|NULL|undefined)\b", "JSON spells these true, false and null"),
    ("value", r"-?\.\d", "a number needs a digit before its point, as in 0.5"),
    ("',' delimiter", r"%", "a percent sign; write a fraction, such as 0.2 for 20%"),
    ("',' delimiter", r'["{\[]', "a comma is missing before this"),
    ("Expecting", r"\Z", "the text ends early; a closing bracket or brace is missing"),
)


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
        slip = _slip(error)
        detail = f"not valid JSON at line {slip.lineno}, column {slip.colno}: {slip.msg}"
        raise Unreadable([fault((), detail)]) from None
    except RecursionError:
        raise Unreadable([fault((), f"lists or objects are nested more than {_DEEPEST} deep")]) from None
    except ValueError:
        raise Unreadable([fault((), "a number has thousands of digits")]) from None
    suspect = has_repeats or _SURROGATE_ESCAPE.search(text)
    if suspect and (faults := list(islice(_text_faults(document, ()), MOST_LISTED))):
        raise BadInput(faults)
    return document


def _slip(error: json.JSONDecodeError) -> json.JSONDecodeError:
    """The error in the words of someone who typed the file, where it is one of the usual ones."""
    text, at = error.doc, error.pos
    before, rest = text[:at].rstrip(), text[at : at + 200]
    if error.msg.startswith("Invalid control") and rest[0] in "\r\n":
        return json.JSONDecodeError("the line ends inside a text; is a closing quote missing?", text, at)
    if error.msg.startswith("Invalid \\"):
        return json.JSONDecodeError("a lone backslash; write it twice", text, at)
    if error.msg.startswith(("Invalid", "Unterminated")):
        return error
    if "trailing comma" in error.msg or (before.endswith(",") and (rest[:1] in ("}", "]") or not rest)):
        return json.JSONDecodeError("a trailing comma; remove it", text, text.rindex(",", 0, at + 1))
    if error.msg == "Extra data" and rest.startswith(","):
        return json.JSONDecodeError("a trailing comma after the end of the document; remove it", text, at)
    for expected, pattern, words in _SLIPS:
        if expected in error.msg and re.match(pattern, rest):
            return json.JSONDecodeError(words, text, at)
    return error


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
