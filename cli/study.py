"""mcapp study: the Method of Satisfactory Goals in a terminal, with no server."""

import json
import shlex
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import click

from cli.naming import changes_named, criterion_named
from cli.tables import advice, alternatives_table, render
from cli.text import money, printable, table
from ledger.comparing import changes, differences
from ledger.gains import digest_of
from ledger.trials import (
    Reached,
    TrialInput,
    first_trial,
    next_trial,
    with_default_criteria,
    with_goals_as_values,
)
from schemas import catalogue
from schemas.errors import BadInput, suggestion
from schemas.inputs import validate
from schemas.reading import AnyProblem, parse_problem
from schemas.result import Alternative, Price, Result
from schemas.studies import AlternativesRequest, Digest, TrialRequest
from schemas.wording import number
from service.files.exporting.contents import criterion_label
from worker.running.trying import try_trial
from worker.solving import Memory, alternatives

HELP = """\
improve CRITERION        aim for another criterion, keeping the others within their goals
loosen N [AMOUNT]        loosen the lever of price N, by default as far as its price holds
set NAME VALUE ...       change a goal or a field, by its name or its JSON Pointer:
                           set overtime cost 80        set hiring limit 2027-01 60
                           set capacity CNC none       set demand +10%
whatif NAME VALUE ...    the same, starting afresh without the goals so far
premiums [CRITERION ...] what 0.1%, 1% or 5% more cost, or less profit, would buy
repair                   apply the repair of an impossible trial
rebase                   start afresh from this trial's scenario
back N                   go on from trial N
plan | trials            show this trial's plan, or all trials
compare A B              show how two trials differ
payoff | spread | baselines | curve A B | priorities A B ... | weighted | minmax
                         other plans; the last three take targets: weighted overtime_cost=0 inventory_cost=900
take N                   make alternative N a trial
accept [FILE]            end with this trial, saving its scenario as solved
quit"""
_METHODS = ("premiums", "payoff", "spread", "baselines", "curve", "priorities", "weighted", "minmax")


@dataclass(frozen=True)
class _Trial:
    asked: TrialInput
    solved: dict[str, Any]
    result: Result
    digest: Digest
    memory: Memory | None


class Session:
    def __init__(self, problem: AnyProblem) -> None:
        self._trials: list[_Trial] = []
        self._offered: list[Alternative] = []
        self._number = 0
        self.accepted = False
        self._solve(first_trial(problem, "1"), None)

    @property
    def _current(self) -> _Trial:
        return self._trials[self._number - 1]

    @property
    def _criteria(self) -> list[str]:
        return self._current.asked.criteria or []

    def _reached(self, trial: TrialInput) -> Reached:
        """By those of its lineage that have been solved."""
        numbers = [int(step.job) for step in trial.lineage]
        return [self._trials[number - 1].result.criteria for number in numbers if number <= len(self._trials)]

    def run(self) -> None:
        click.echo("\nType help for the commands.")
        while not self.accepted:
            try:
                word, *arguments = shlex.split(
                    click.prompt(f"\ntrial {self._number}", prompt_suffix="> ")
                ) or ["help"]
                if word in ("quit", "exit"):
                    return
                self._obey(word, arguments)
            except click.Abort:
                return
            except BadInput as error:
                click.echo("\n".join(printable(each.detail) for each in error.faults))
            except (ValueError, OSError) as error:
                click.echo(printable(str(error)))

    def _obey(self, word: str, arguments: list[str]) -> None:
        commands = [name.removeprefix("do_") for name in dir(self) if name.startswith("do_")]
        if word in _METHODS:
            self._explore(word, arguments)
        elif word in commands:
            getattr(self, f"do_{word}")(arguments)
        else:
            raise ValueError(
                f"unknown command {word!r}{suggestion(word, [*commands, *_METHODS]) or '; try help'}"
            )

    def do_help(self, _: list[str]) -> None:
        click.echo(HELP)

    def do_improve(self, arguments: list[str]) -> None:
        name = criterion_named(" ".join(arguments), self._criteria)
        self._try({"maximize" if self._is_more_better(name) else "minimize": name})

    def _is_more_better(self, criterion: str) -> bool:
        known = catalogue.criteria().get(criterion)
        return self._current.solved.get("kind") != "linear" and known is not None and known.more_is_better

    def _direction(self, price: Price) -> int:
        """1 where a lever is loosened upwards, and -1 where downwards."""
        if price.up_to is not None and price.up_to != price.value:
            return 1 if price.up_to > price.value else -1
        if lever := catalogue.lever_at(price.path):
            return lever.direction or 1
        is_floor = price.path.endswith("/min") or self._is_more_better(price.path.removeprefix("/goals/"))
        return -1 if is_floor else 1

    def do_loosen(self, arguments: list[str]) -> None:
        price = _numbered(self._current.result.prices or [], arguments[:1], "price")
        level = price.value + self._direction(price) * float(arguments[1]) if arguments[1:] else price.up_to
        if level is None:
            raise ValueError("this price has no end; give an amount")
        if level == price.value and not arguments[1:]:
            raise ValueError("this price changes all along; give an amount")
        self._try({"set": {price.path: level}})

    def do_set(self, arguments: list[str]) -> None:
        self._try(changes_named(arguments, self._current.solved, self._criteria))

    def do_whatif(self, arguments: list[str]) -> None:
        self._try(changes_named(arguments, self._current.solved, self._criteria) | {"rebase": True})

    def do_repair(self, _: list[str]) -> None:
        if not self._current.result.repair:
            raise ValueError("this trial needs no repair")
        self._try({"set": self._current.result.repair})

    def do_rebase(self, _: list[str]) -> None:
        self._try({"rebase": True})

    def do_back(self, arguments: list[str]) -> None:
        self._number = int(_numbered(self._trials, arguments, "trial").asked.lineage[-1].job)
        self._show()

    def do_take(self, arguments: list[str]) -> None:
        trial = _numbered(self._offered, arguments, "alternative").trial
        if trial is None:
            raise ValueError("a baseline is only for comparison")
        self._try(trial)

    def do_plan(self, _: list[str]) -> None:
        click.echo(render(f"Trial {self._number}", parse_problem(self._current.solved), self._current.result))

    def do_trials(self, _: list[str]) -> None:
        rows = []
        for position, trial in enumerate(self._trials, 1):
            lineage, digest, name = trial.asked.lineage, trial.digest, trial.result.criterion
            figures = ((digest.criteria or {}).get(name), digest.promised_gain, digest.actual_gain)
            parent = lineage[-2].job if len(lineage) > 1 else ""
            rows.append(
                [str(position), parent, criterion_label(name), trial.result.status, *map(_shown, figures)]
            )
        header = ["Trial", "From", "Improved", "Status", "Reached", "Promised gain", "Actual gain"]
        click.echo(table("Trials", header, rows, text_columns=4))

    def do_compare(self, arguments: list[str]) -> None:
        a, b = (
            _numbered(self._trials, arguments[:1], "trial"),
            _numbered(self._trials, arguments[1:], "trial"),
        )
        rows = [
            [criterion_label(name), *map(money, dict(each).values())]
            for name, each in changes(a.result.criteria, b.result.criteria).items()
        ]
        rows += [[each.path, _shown(each.a), _shown(each.b), ""] for each in differences(a.solved, b.solved)]
        click.echo(table("Comparison", ["", *(f"Trial {each}" for each in arguments), "Change"], rows))

    def do_accept(self, arguments: list[str]) -> None:
        if self._current.result.criteria is None:
            raise ValueError("this trial has no plan to accept")
        for name in arguments[:1]:
            Path(name).write_text(json.dumps(self._current.solved, indent=2) + "\n")
        self.do_plan([])
        click.echo(f"\nTrial {self._number} is accepted.")
        self.accepted = True

    def _explore(self, method: str, arguments: list[str]) -> None:
        pairs = (each.partition("=")[::2] for each in arguments)
        named = {criterion_named(name, self._criteria): level for name, level in pairs}
        targets = {name: level for name, level in named.items() if level}
        body = {"method": method, "from": self._number, "criteria": list(named) or None, "targets": targets}
        request, asked = validate(AlternativesRequest, body), self._current.asked
        problem = parse_problem(asked.to_explore(self._reached(asked), request))
        found = alternatives(problem, with_default_criteria(request, problem))
        self._offered = found.points
        click.echo(alternatives_table(found))

    def _try(self, body: dict[str, Any]) -> None:
        request = validate(TrialRequest, body)
        parent = self._trials[(request.parent or self._number) - 1]
        request = with_goals_as_values(request, parent.asked.goals(self._reached(parent.asked)))
        self._solve(next_trial(parent.asked, request, str(len(self._trials) + 1))[0], parent)

    def _solve(self, asked: TrialInput, parent: _Trial | None) -> None:
        tried = try_trial(asked, self._reached(asked), parent.memory if parent else None)
        solved, found = tried.scenario, tried.answer
        figures = {"status", "criteria", "prices"}
        before = (parent.solved, parent.result.model_dump(include=figures)) if parent else None
        digest = digest_of(
            solved, found.result.model_dump(include=figures), before, rebase=asked.lineage[-1].rebase
        )
        self._trials.append(_Trial(asked, solved, found.result, digest, found.memory()))
        self._number = len(self._trials)
        self._show()

    def _show(self) -> None:
        trial = self._current
        click.echo(advice(f"Trial {self._number}", trial.solved["goals"], trial.result))
        gains = {"Promised gain": trial.digest.promised_gain, "Actual gain": trial.digest.actual_gain}
        if line := "  ".join(f"{name}: {number(gain)}." for name, gain in gains.items() if gain is not None):
            click.echo(f"\n{line}")


def _numbered(items: list[Any], arguments: list[str], noun: str) -> Any:
    if len(arguments) != 1 or arguments[0] not in [str(position + 1) for position in range(len(items))]:
        raise ValueError(
            f"expected a {noun} number from 1 to {len(items)}" if items else f"there is no {noun} yet"
        )
    return items[int(arguments[0]) - 1]


def _shown(value: Any) -> str:
    return "" if value is None else money(value) if isinstance(value, float) else str(value)[:40]
