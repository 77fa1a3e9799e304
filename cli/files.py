"""Reads the files named on the command line, and reports what is wrong with them."""

import json
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import click

from cli.text import printable
from schemas.documents import MAX_BYTES
from schemas.errors import BadInput, Unreadable, fault
from schemas.reading import AnyProblem, read_problem
from service.files.importing.workbooks import is_workbook

BAD_INPUT = 2


def read_file(name: str) -> bytes:
    """At most one byte more than the limit, which is enough for the reader to refuse it."""
    try:
        if name == "-":
            return sys.stdin.buffer.read(MAX_BYTES + 1)
        with Path(name).open("rb") as file:
            return file.read(MAX_BYTES + 1)
    except OSError as error:
        raise Unreadable([fault((), f"cannot be read: {error.strerror}")]) from None


@contextmanager
def scenario_json(name: str) -> Iterator[bytes]:
    """A scenario's file as JSON. If it is a workbook, faults raised in the block get their sheet and cell."""
    data = read_file(name)
    if not is_workbook(data):
        yield data
        return
    from service.files.scenarios.documents import read_document

    reading = read_document(data)
    for warning in reading.warnings:
        click.echo(printable(f"{name}: warning: {warning}"), err=True)
    try:
        yield json.dumps(reading.document).encode()
    except BadInput as error:
        raise reading.refusal(error) from None


def read_problem_or_exit(name: str) -> AnyProblem:
    try:
        with scenario_json(name) as data:
            return read_problem(data)
    except BadInput as error:
        report(name, error)
        sys.exit(BAD_INPUT)


def report(name: str, error: BadInput) -> None:
    for each in error.faults:
        click.echo(printable(": ".join(filter(None, (name, each.pointer, each.detail)))), err=True)
    if error.unlisted:
        click.echo(printable(f"{name}: and {error.unlisted:,} more"), err=True)
