"""The solver against its peers."""

import json
import statistics
import subprocess
import sys
import tempfile
from functools import partial
from pathlib import Path

from benchmarks.contest import contest, show, size_label, timed
from benchmarks.peers import PEERS
from benchmarks.plants import SHAPES, plant

# Each size, with its number of seeds and of rounds.
SIZES = {(12, 1, 2): (9, 20), (24, 20, 3): (9, 4), (36, 200, 3): (5, 1), (36, 2000, 3): (3, 1)}
LIBRARIES = ("PuLP + CBC", "PuLP + HiGHS", "Pyomo + HiGHS")


def small_sizes() -> None:
    sizes(list(SIZES)[:3])


def sizes(which=SIZES) -> None:
    runs = {}
    for size in which:
        seeds, rounds = SIZES[size]
        runs[size_label(size)] = contest(list(PEERS), [plant(*size, seed) for seed in range(seeds)], rounds)
    times = {label: {name: each.milliseconds for name, each in run.items()} for label, run in runs.items()}
    show(
        "Milliseconds",
        ["Plant", *PEERS, "Fastest library / mcapp"],
        (
            [label, *row.values(), min(row[n] for n in LIBRARIES) / row["mcapp"]]
            for label, row in times.items()
        ),
    )
    memory = ([label, *(each.megabytes for each in run.values())] for label, run in runs.items())
    show("Peak megabytes", ["Plant", *PEERS], memory)
    show(
        "The working model",
        ["Plant", "Variables left open, %", "Time against fundamental, %"],
        (
            [
                label,
                _share_open(run["mcapp"].answers),
                100 * times[label]["mcapp"] / times[label]["fundamental"],
            ]
            for label, run in runs.items()
        ),
    )
    size = list(which)[-1]
    command = statistics.median(_whole_command(plant(*size, seed)) for seed in range(SIZES[size][0]))
    row = [size_label(size), command, times[size_label(size)]["bare HiGHS"] / command]
    show("The whole of `mcapp solve --json`", ["Plant", "Milliseconds", "Bare HiGHS / command"], [row])


def _share_open(answers: list[dict]) -> float:
    return statistics.median(
        100 * each["model"]["variables"] / each["model"]["full_variables"] for each in answers
    )


def _whole_command(document: dict) -> float:
    with tempfile.NamedTemporaryFile("w") as file:
        json.dump(document | {"options": {"prices": False}}, file)
        file.flush()
        command = [Path(sys.executable).with_name("mcapp"), "solve", "--json", file.name]
        return timed(partial(subprocess.run, command, stdout=subprocess.DEVNULL, check=True))


def shapes() -> None:
    rows, names = [], ["mcapp", "PuLP + HiGHS", "bare HiGHS"]
    for size, seeds in (((36, 200, 3), 3), ((36, 2000, 3), 1)):
        for shape in SHAPES[1:]:
            run = contest(names, [plant(*size, seed, shape) for seed in range(seeds)])
            times = [each.milliseconds for each in run.values()]
            rows.append([size_label(size), shape, *times, times[1] / times[0]])
    show("Other shapes of plant, milliseconds", ["Plant", "Shape", *names, "PuLP / mcapp"], rows)


def defaults() -> None:
    """mcapp keeps seniority and prices every lever. Its peer only solves the plain linear model."""
    rows = []
    for size, seeds in (((36, 200, 3), 5), ((36, 2000, 3), 3)):
        plants = [plant(*size, seed, "everything") for seed in range(seeds)]
        ours, theirs = contest(["defaults", "PuLP + HiGHS"], plants).values()
        ratios = [
            peer["seconds"] / own["seconds"] for own, peer in zip(ours.answers, theirs.answers, strict=True)
        ]
        done, prices = (sum(each[name] for each in ours.answers) for name in ("done", "prices"))
        times = [ours.milliseconds, theirs.milliseconds, statistics.median(ratios), min(ratios)]
        rows.append([size_label(size), f"{done} of {seeds}", prices // seeds, *times])
    show(
        "With the default options, on the shape `everything`, milliseconds",
        ["Plant", "Proven and priced", "Prices", "mcapp", "PuLP + HiGHS", "Median ratio", "Worst ratio"],
        rows,
    )


def seniority() -> None:
    run = contest(["mcapp", "bare HiGHS"], [plant(24, 20, 3, seed) | {"rules": {}} for seed in range(21)])
    ours, theirs = run.values()
    ratios = [big["seconds"] / own["seconds"] for own, big in zip(ours.answers, theirs.answers, strict=True)]
    show(
        "Seniority at 24 x 20 x 3, proven optimal, milliseconds",
        ["mcapp", "Big-M on bare HiGHS", "Median ratio", "Worst ratio"],
        [[ours.milliseconds, theirs.milliseconds, statistics.median(ratios), min(ratios)]],
    )
    limited = [plant(36, 200, 3, seed) | {"rules": {}, "options": {"time_limit": 3}} for seed in range(9)]
    hurried = contest(["mcapp"], limited)["mcapp"]
    gaps = [each["gap"] for each in hurried.answers]
    show(
        "Seniority at 36 x 200 x 3, with a time limit of 3 s",
        ["Plants", "Proven optimal", "Largest gap", "Longest, milliseconds"],
        [[len(gaps), gaps.count(0), f"{max(gaps):.2%}", hurried.longest]],
    )
