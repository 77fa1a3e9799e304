"""mcapp convert and mcapp template"""

import json
import sys
from datetime import date
from pathlib import Path

import click

from cli.text import printable

_WORKBOOK, _JSON = ".xlsx", ".json"


@click.command()
@click.argument("source", metavar="IN")
@click.argument("target", metavar="OUT")
def convert(source: str, target: str) -> None:
    """Turn a scenario from JSON into a workbook, or back. OUT ends in .xlsx or .json; - prints JSON."""
    from cli.files import BAD_INPUT, report, scenario_json
    from schemas.documents import read_json
    from schemas.errors import BadInput
    from schemas.reading import parse_problem
    from service.files.scenarios.writing import scenario_workbook

    ending = _JSON if target == "-" else Path(target).suffix.lower()
    if ending not in (_WORKBOOK, _JSON):
        raise click.UsageError(f"OUT must end in {_WORKBOOK} or {_JSON}.")
    if Path(source).exists() and Path(target).exists() and Path(source).samefile(target):
        raise click.UsageError("OUT must be another file than IN.")
    try:
        with scenario_json(source) as data:
            document = read_json(data)
            parse_problem(document)
        text = json.dumps(document, indent=2, ensure_ascii=False) + "\n"
        _write(target, scenario_workbook(document) if ending == _WORKBOOK else text.encode())
    except BadInput as error:
        report(source, error)
        sys.exit(BAD_INPUT)


@click.command()
@click.argument("target", metavar="OUT.xlsx")
@click.option("--start", help="Such as 2027-01, 2027-W05 or 2027-Q1.  [default: next month]")
@click.option("--periods", type=click.IntRange(1, 160), default=12)
def template(target: str, start: str | None, periods: int) -> None:
    """Write a workbook with a small plant to type over."""
    from schemas.errors import BadInput
    from service.files.scenarios.template import month_after, template_workbook

    if Path(target).suffix.lower() != _WORKBOOK or Path(target).exists():
        raise click.UsageError(f"OUT must be a new file that ends in {_WORKBOOK}.")
    try:
        _write(target, template_workbook(start or month_after(date.today()), periods))
    except BadInput as error:
        raise click.UsageError(str(error)) from None


def _write(target: str, data: bytes) -> None:
    if target == "-":
        click.echo(data, nl=False)
        return
    try:
        Path(target).write_bytes(data)
    except OSError as error:
        raise click.UsageError(printable(f"{target}: cannot be written: {error.strerror}")) from None
