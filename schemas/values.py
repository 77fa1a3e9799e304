"""The kinds of value that inputs are made of: names, numbers, and numbers that vary by period."""

import re
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import Annotated, Any, NoReturn
from zoneinfo import ZoneInfo

from pydantic import BeforeValidator, PlainValidator, ValidationError, ValidationInfo, WithJsonSchema
from pydantic_core import InitErrorDetails

from schemas.errors import MOST_LISTED, describe
from schemas.periods import EXAMPLES, MONTHS, QUARTERS, Bucket, first_day, keys_for

MAX_PERIODS = 160
MAX_NUMBER = 1e15
MAX_NAME_LENGTH = 200
MAX_ENTRIES = 100_000  # in any one object that is keyed by name
_NUMBER_TEXT = re.compile(r"[+-]?([0-9]+(\.[0-9]*)?|\.[0-9]+)([eE][+-]?[0-9]+)?")
_NUMBER_TEXT_SCHEMA = {"type": "string", "pattern": rf"^\s*{_NUMBER_TEXT.pattern}\s*$"}

ByPeriod = float | list[float | None] | dict[str, float | None]


@dataclass
class Horizon:
    """What per-period values are checked against. A part is None when the scenario gets that part wrong."""

    length: int | None
    labels: list[str] | None
    bucket: Bucket | None  # None when periods are numbered
    wrong_fields: int = 0

    def reading(self, read: Callable[[], Any]) -> Any:
        """Past a hundred wrong fields the rest go unread: the input is refused, and errors are dear."""
        if self.wrong_fields >= MOST_LISTED:
            return None
        try:
            return read()
        except ValueError:
            self.wrong_fields += 1
            raise


@dataclass(frozen=True)
class Range:
    least: float = 0
    most: float = MAX_NUMBER
    # Divisors: a value this close to zero would make a cost overflow.
    least_above_zero: float = 0
    below_most: bool = False

    def read(self, value: object) -> float:
        if isinstance(value, str) and _NUMBER_TEXT.fullmatch(value.strip()):
            number: float = float(value)
        elif isinstance(value, int | float) and not isinstance(value, bool):
            number = value
        else:
            form = " such as 1200.5, with no separator or unit" if isinstance(value, str) else ""
            raise ValueError(f"expected a number{form}, got {describe(value)}")
        if not self.least <= number <= self.most or (self.below_most and number == self.most):
            most = f"{'below ' * self.below_most}{self.most:g}"
            hint = f"; for {number:g}%, write {number / 100:g}" if self.most == 1 < number <= 100 else ""
            raise ValueError(f"expected a number from {self.least:g} to {most}, got {describe(value)}{hint}")
        if 0 < number < self.least_above_zero:
            raise ValueError(f"expected 0 or at least {self.least_above_zero:g}, got {describe(value)}")
        return float(number) + 0.0

    def read_list(self, values: list[Any], *, nulls: bool) -> list[float | None]:
        if self._holds_all(values):
            return [value + 0.0 for value in values]
        return list(self.read_each(enumerate(values), nulls=nulls).values())

    def read_each(self, items: Iterable[tuple[Any, Any]], *, nulls: bool) -> dict[Any, float | None]:
        numbers, wrong = {}, {}
        for key, value in items:
            try:
                numbers[key] = None if value is None and nulls else self.read(value)
            except ValueError as error:
                wrong[key] = str(error)
                if len(wrong) == MOST_LISTED:
                    break
        if wrong:
            refuse_members(wrong)
        return numbers

    def _holds_all(self, values: list[Any]) -> bool:
        """A quick yes for the usual list; NaN, which min and max can miss, shows in the sum."""
        return (
            bool(values)
            and not (self.least_above_zero or self.below_most)
            and set(map(type, values)) <= {int, float}
            and self.least <= min(values) <= max(values) <= self.most
            and sum(values) >= self.least * len(values) - 1
        )

    def schema(self) -> dict[str, Any]:
        return {
            "anyOf": [{"type": "number", "minimum": self.least, "maximum": self.most}, _NUMBER_TEXT_SCHEMA]
        }


def refuse_members(details: dict[Any, str]) -> NoReturn:
    """Fail a list or object with one error for each wrong member; pydantic adds the path so far."""
    errors = [
        InitErrorDetails(
            type="value_error", loc=(_printable(key),), input=None, ctx={"error": ValueError(text)}
        )
        for key, text in details.items()
    ]
    raise ValidationError.from_exception_data("members", errors)


def _printable(key: str | int) -> str | int:
    return key.encode(errors="backslashreplace").decode() if isinstance(key, str) else key


def read_name(value: object) -> str:
    # ERPs send numeric item codes without quotes.
    name = str(value) if type(value) is int else value
    if not isinstance(name, str) or not name.strip():
        raise ValueError(f"expected a name, got {describe(value)}")
    if len(name) > MAX_NAME_LENGTH:
        raise ValueError(f"expected at most {MAX_NAME_LENGTH} characters, got {len(name)}")
    if _printable(name) != name:
        raise ValueError("expected Unicode text, got half of a surrogate pair")
    return name


def read_zone(name: str) -> str:
    try:
        ZoneInfo(name)
    except (KeyError, ValueError, OSError):
        raise ValueError(f"expected a time zone such as Europe/Rome, got {describe(name)}") from None
    return name


def _read_demand(value: object, info: ValidationInfo) -> Any:
    if not isinstance(value, list):
        raise ValueError(f"expected a list with one number for each period, got {describe(value)}")
    if not 1 <= len(value) <= MAX_PERIODS:
        raise ValueError(f"expected 1 to {MAX_PERIODS} periods, got {len(value)}")
    horizon: Any = info.context
    _check_length(value, horizon)
    return horizon.reading(lambda: Range().read_list(value, nulls=False))


def _read_numbers(value: object) -> Any:
    if not isinstance(value, list) or len(value) > MAX_PERIODS:
        raise ValueError(f"expected a list of at most {MAX_PERIODS} numbers, got {describe(value)}")
    return Range().read_list(value, nulls=False)


def _read_work(value: object) -> Any:
    if isinstance(value, dict):
        return Range().read_each(_without_nulls(value).items(), nulls=False)
    return Range().read(value)


def _check_length(values: list[Any], horizon: Any) -> None:
    if horizon.length is not None and len(values) != horizon.length:
        raise ValueError(f"expected {horizon.length} values, one for each period, got {len(values)}")
    if len(values) > MAX_PERIODS:
        raise ValueError(f"expected at most {MAX_PERIODS} values, got {len(values)}")


def _check_labels(labels: Iterable[str], horizon: Horizon, *, yearly: bool = False) -> None:
    """A label outside the horizon is fine, but a misspelt one would be ignored without a word."""
    if horizon.bucket:
        each_year = () if not yearly else QUARTERS if horizon.bucket == "quarter" else MONTHS + QUARTERS
        wrong = [key for key in labels if key not in each_year and not first_day(key, horizon.bucket)]
        expected = f"a {horizon.bucket} such as {EXAMPLES[horizon.bucket]!r}"
        if each_year:
            months = "'jan' to 'dec' or " if "jan" in each_year else ""
            expected += f", or for every year {months}'q1' to 'q4'"
    else:
        wrong = [key for key in labels if not re.fullmatch("[1-9][0-9]*", key)]
        expected = "a period number such as '1' (the scenario has no start)"
    if wrong:
        refuse_members(dict.fromkeys(wrong[:MOST_LISTED], f"expected this key to be {expected}"))


def keyed_by_period(value: dict[str, Any], info: ValidationInfo) -> dict[str, Any]:
    if info.context and info.context.labels:
        _check_labels(value, info.context)
    return value


@dataclass(frozen=True)
class _PerPeriod:
    numbers: Range
    required: bool = False

    def read(self, value: object, info: ValidationInfo) -> Any:
        horizon: Any = info.context
        if isinstance(value, list):
            _check_length(value, horizon)
            return horizon.reading(lambda: self.numbers.read_list(value, nulls=not self.required))
        if isinstance(value, dict):
            return horizon.reading(lambda: self._read_by_label(value, horizon))
        return self.numbers.read(value)

    def _read_by_label(self, value: dict[str, Any], horizon: Any) -> ByPeriod:
        # A wrong value is pointed to by its period's index, as prices and edits point to it.
        index = {label: position for position, label in enumerate(horizon.labels or ())}
        places = ((index.get(label, label), each) for label, each in value.items())
        numbers = dict(zip(value, self.numbers.read_each(places, nulls=True).values(), strict=True))
        if horizon.labels is None:
            return numbers
        _check_labels([key for key in value if key != "default"], horizon, yearly=True)
        if self.required and numbers.get("default") is None:
            missing = [label for label in horizon.labels if _value_for(numbers, label) is None]
            if missing:
                raise ValueError(f"no value for period {missing[0]}; expected every period or a 'default'")
        return numbers

    def schema(self) -> dict[str, Any]:
        forms = self.numbers.schema()["anyOf"]
        member = {"anyOf": [*forms, {"type": "null"}]}
        by_position = {"type": "array", "items": member, "maxItems": MAX_PERIODS}
        return {"anyOf": [*forms, by_position, {"type": "object", "additionalProperties": member}]}


def checked_by(reader: Range | _PerPeriod) -> Any:
    """One annotation that both validates a value and describes it in OpenAPI."""
    return _Checked(PlainValidator(reader.read), reader.schema())


def whole_number(least: int, most: int) -> Any:
    def read(value: object) -> int:
        number = Range(least, most).read(value)
        if not number.is_integer():
            raise ValueError(f"expected a whole number, got {number}")
        return int(number)

    return _Checked(PlainValidator(read), {"type": "integer", "minimum": least, "maximum": most})


@dataclass(frozen=True, eq=False)
class _Checked:
    validator: PlainValidator
    schema: dict[str, Any]

    def __get_pydantic_core_schema__(self, source: Any, handler: Any) -> Any:
        return self.validator.__get_pydantic_core_schema__(source, handler)

    def __get_pydantic_json_schema__(self, *_: Any) -> dict[str, Any]:
        return dict(self.schema)


def _without_nulls(value: Any) -> Any:
    if isinstance(value, dict) and len(value) > MAX_ENTRIES:
        raise ValueError(f"expected at most {MAX_ENTRIES:,} entries, got {len(value):,}")
    return (
        {key: each for key, each in value.items() if each is not None} if isinstance(value, dict) else value
    )


NullsLeftOut = BeforeValidator(_without_nulls)
_SMALLEST_DIVISOR = 1e-9
_DEMAND_SCHEMA = {"type": "array", "items": Range().schema(), "minItems": 1, "maxItems": MAX_PERIODS}
_WORK_SCHEMA = {"anyOf": [Range().schema(), {"type": "object", "additionalProperties": Range().schema()}]}
_NAME_SCHEMA = {"type": ["string", "integer"], "minLength": 1, "maxLength": MAX_NAME_LENGTH}

Name = Annotated[str, PlainValidator(read_name), WithJsonSchema(_NAME_SCHEMA)]
Title = Annotated[Name | None, BeforeValidator(lambda name: None if name == "" else name)]
Amount = Annotated[float, checked_by(Range())]
Number = Annotated[float, checked_by(Range(least=-MAX_NUMBER))]
Divisor = Annotated[float, checked_by(Range(least=_SMALLEST_DIVISOR))]
Periods = Annotated[int, whole_number(0, 10_000)]
Numbers = Annotated[
    list[float], PlainValidator(_read_numbers), WithJsonSchema(_DEMAND_SCHEMA | {"minItems": 0})
]
Work = Annotated[float | dict[str, float], PlainValidator(_read_work), WithJsonSchema(_WORK_SCHEMA)]
Seconds = Annotated[float, checked_by(Range(0.001, 86_400))]
Demand = Annotated[list[float], PlainValidator(_read_demand), WithJsonSchema(_DEMAND_SCHEMA)]
PerPeriod = Annotated[ByPeriod, checked_by(_PerPeriod(Range()))]
Share = Annotated[ByPeriod, checked_by(_PerPeriod(Range(most=1)))]
Confidence = Annotated[ByPeriod, checked_by(_PerPeriod(Range(0.5, 1, below_most=True)))]
Efficiency = Annotated[ByPeriod, checked_by(_PerPeriod(Range(least=_SMALLEST_DIVISOR)))]
Wage = Annotated[ByPeriod, checked_by(_PerPeriod(Range(), required=True))]
Productivity = Annotated[
    ByPeriod, checked_by(_PerPeriod(Range(least_above_zero=_SMALLEST_DIVISOR), required=True))
]


def by_position(value: ByPeriod | None, labels: list[str]) -> list[float | None]:
    """Any form of a per-period value as a list, with None where it is left out."""
    if isinstance(value, list):
        return value
    if isinstance(value, dict):
        return [_value_for(value, label) for label in labels]
    return [value] * len(labels)


def given(value: ByPeriod | None) -> list[float]:
    """The numbers that a per-period value holds, whatever periods they are for."""
    members = value.values() if isinstance(value, dict) else value if isinstance(value, list) else [value]
    return [each for each in members if each is not None]


def _value_for(by_key: dict[str, float | None], label: str) -> float | None:
    for key in keys_for(label):
        if (value := by_key.get(key)) is not None:
            return value
    return None
