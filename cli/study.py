"""mcapp study: the Method of Satisfactory Goals in a terminal, with no server."""

import json
import shlex
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import click

from cli.tables import advice, alternatives_table, render
from cli.text import money, printable, table
from ledger.comparing import changes, differences
from ledger.trials import TrialInput, digest_of, first_trial, next_trial, with_default_criteria
from schemas import catalogue
from schemas.errors import BadInput, suggestion
from schemas.inputs import validate
from schemas.reading import AnyProblem, parse_problem
from schemas.result import Alternative, Price, Result
from schemas.studies import AlternativesRequest, Digest, TrialRequest
from schemas.wording import number
from service.files.exporting.contents import criterion_label
from worker.solving import Memory, alternatives, answer

HELP = """\
improve CRITERION        aim for another criterion, keeping the others within their goals
loosen N [AMOUNT]        loosen the lever of price N, by default as far as its price holds
set POINTER VALUE ...    change values, such as: set /goals/overtime_cost 80 /limits/hire/0 60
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
_METHODS = ("payoff", "spread", "baselines", "curve", "priorities", "weighted", "minmax")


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
        name = " ".join(arguments)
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
        if not arguments or len(arguments) % 2:
            raise ValueError("expected pairs of a pointer and a value")
        self._try({"set": dict(zip(arguments[::2], map(_value, arguments[1::2]), strict=True))})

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
        named = dict(each.partition("=")[::2] for each in arguments)
        targets = {name: level for name, level in named.items() if level}
        body = {"method": method, "from": self._number, "criteria": list(named) or None, "targets": targets}
        problem = parse_problem(self._current.asked.to_explore([], keep_goals=False))
        found = alternatives(problem, with_default_criteria(validate(AlternativesRequest, body), problem))
        self._offered = found.points
        click.echo(alternatives_table(found))

    def _try(self, body: dict[str, Any]) -> None:
        request = validate(TrialRequest, body)
        parent = self._trials[(request.parent or self._number) - 1]
        self._solve(next_trial(parent.asked, request, str(len(self._trials) + 1))[0], parent)

    def _solve(self, asked: TrialInput, parent: _Trial | None) -> None:
        solved = asked.to_solve(
            [self._trials[int(step.job) - 1].result.criteria for step in asked.lineage[:-1]]
        )
        found = answer(parse_problem(solved), memory=parent.memory if parent else None)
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


def _value(text: str) -> Any:
    try:
        return json.loads(text)
    except ValueError:
        return text


def _shown(value: Any) -> str:
    return "" if value is None else money(value) if isinstance(value, float) else str(value)[:40]
