"""mcapp solve"""

from collections.abc import Callable, Sequence

import click

from cli.files import BAD_INPUT, report, scenario_json
from cli.progress import showing_progress
from cli.tables import alternatives_table, render
from cli.text import printable
from ledger.trials import STUDY_CRITERIA
from schemas.errors import BadInput
from schemas.reading import AnyProblem
from schemas.scenario import Scenario
from schemas.studies import AlternativesRequest
from worker.lp.clock import Clock
from worker.solving import alternatives, solve

NO_PLAN = 3


def solve_files(
    names: Sequence[str], read: Callable[[bytes], AnyProblem], *, as_json: bool, baselines: bool
) -> int:
    """All files are checked before any is solved, so that line N of the output always belongs to file N."""
    scenarios = []
    for name in names:
        try:
            with scenario_json(name) as data:
                scenarios.append(read(data))
        except BadInput as error:
            report(name, error)
    if len(scenarios) < len(names):
        return BAD_INPUT
    exit_code = 0
    for number, (name, scenario) in enumerate(zip(names, scenarios, strict=True)):
        clock = Clock(scenario.options.time_limit)
        with showing_progress(clock):
            result = solve(scenario, clock)
        if as_json:
            click.echo(result.model_dump_json().encode())
            for warning in result.warnings:
                click.echo(printable(f"{name}: warning: {warning}"), err=True)
        else:
            click.echo(("\n" if number else "") + render(scenario.name or name, scenario, result))
            if baselines and isinstance(scenario, Scenario):
                shown = list(dict.fromkeys([scenario.overall, *STUDY_CRITERIA]))
                request = AlternativesRequest(method="baselines", criteria=shown)
                click.echo("\n" + alternatives_table(alternatives(scenario, request)))
        if result.criteria is None:
            exit_code = NO_PLAN
    return exit_code
