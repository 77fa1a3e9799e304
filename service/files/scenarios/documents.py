"""The one way in for a scenario's file, be it JSON or a workbook."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

from schemas.documents import check_size, read_json
from schemas.errors import BadInput, Fault, fault
from schemas.reading import AnyProblem, parse_problem
from service.files.importing.table import Table
from service.files.importing.workbooks import is_workbook, workbook_tables
from service.files.scenarios.cells import with_one_mark
from service.files.scenarios.gathering import Sources
from service.files.scenarios.layout import sheets
from service.files.scenarios.reading import Reader

_OWN = (
    "the workbook is not laid out as a scenario; upload it on the web page to match its columns to fields, "
    "or copy its figures into the template (mcapp template)"
)


class OwnWorkbook(BadInput):
    """A workbook in a layout of the user's own."""


@dataclass(frozen=True)
class Reading:
    document: Any
    warnings: list[str] = field(default_factory=list)
    sources: Sources = field(default_factory=Sources)

    def located(self, faults: Sequence[Fault]) -> list[Fault]:
        return [self.sources.located(each) for each in faults]

    def refusal(self, error: BadInput) -> BadInput:
        """The same faults, each with its sheet and cell."""
        error_in_cells = type(error)(self.located(error.faults)) if self.sources.places else error
        error_in_cells.unlisted = error.unlisted
        return error_in_cells

    def problem(self) -> AnyProblem:
        try:
            return parse_problem(self.document)
        except BadInput as error:
            raise self.refusal(error) from None


def every_table(data: bytes) -> list[Table]:
    """Hidden sheets too: hiding one does not take its values out of the plan."""
    check_size(len(data))
    return workbook_tables(data, None, hidden=True)


def read_document(data: bytes) -> Reading:
    return read_tables(every_table(data)) if is_workbook(data) else Reading(read_json(data))


def read_tables(tables: Sequence[Table]) -> Reading:
    return with_one_mark(lambda values: _read(Reader(tables, values)))


def _read(reader: Reader) -> Reading:
    """Without our sheet of settings, a workbook is ours only if all of it can be read."""
    settings = reader.sheets.get(sheets()[0])
    is_ours = settings is not None and settings.value is not None
    try:
        document = reader.read()
    except BadInput as error:
        raise error if is_ours else OwnWorkbook([fault((), _OWN), *error.faults]) from None
    warnings = reader.found.remarks.shown()
    if warnings and not is_ours:
        raise OwnWorkbook([fault((), each) for each in (_OWN, *warnings)])
    return Reading(document, warnings, reader.found.sources)
