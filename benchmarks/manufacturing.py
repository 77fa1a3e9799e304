"""Plants with materials, setups and forecast error."""

import statistics

from benchmarks.contest import contest, show
from benchmarks.factories import three_levels, tight_line
from benchmarks.plants import plant

NAMES = ["mcapp", "PuLP + HiGHS"]


def levels() -> None:
    ours, theirs = contest(NAMES, [three_levels(24, 200, seed) for seed in range(3)]).values()
    show(
        "24 periods, 200 products on three levels, 3 departments, 10 resources, milliseconds",
        [*NAMES, "PuLP / mcapp"],
        [[ours.milliseconds, theirs.milliseconds, theirs.milliseconds / ours.milliseconds]],
    )


def setups() -> None:
    plants = [tight_line(12, 20, seed) | {"options": {"time_limit": 60}} for seed in range(5)]
    run = contest(NAMES, plants)
    show(
        "12 periods, 20 products with setups on a tight line",
        ["", "Plants", "Proven optimal", "Median, milliseconds", "Longest, milliseconds"],
        ([name, len(plants), each.proven, each.milliseconds, each.longest] for name, each in run.items()),
    )


def many_setups() -> None:
    run = contest(NAMES, [tight_line(24, 100, seed) | {"options": {"time_limit": 30}} for seed in range(3)])
    show(
        "24 periods, 100 products with setups on a tight line, with a time limit of 30 s",
        ["Seed", "", "Total cost", "Gap", "Milliseconds"],
        (
            [seed, name, answer["optimum"], f"{answer['gap']:.3%}", 1000 * answer["seconds"]]
            for name, each in run.items()
            for seed, answer in enumerate(each.answers)
        ),
    )


def forecast_error() -> None:
    """Backlog gives a stockout its cost. The two versions of a plant take turns."""
    plants = [plant(36, 200, 3, seed, "backlog") for seed in range(5)]
    pairs = [version for each in plants for version in (each, each | {"forecast_error": 0.1})]
    times = [1000 * each["seconds"] for each in contest(["mcapp"], pairs)["mcapp"].answers]
    certain, uncertain = times[::2], times[1::2]
    ratios = [slow / fast for fast, slow in zip(certain, uncertain, strict=True)]
    show(
        "A forecast error of 10% on every family of 36 x 200 x 3, milliseconds",
        ["Without", "With", "Median ratio", "Worst ratio"],
        [[*map(statistics.median, (certain, uncertain, ratios)), max(ratios)]],
    )
    plants = [plant(36, 200, 3, seed, "everything") | {"forecast_error": 0.1} for seed in range(5)]
    run = contest(["defaults"], plants)["defaults"]
    done = sum(each["done"] for each in run.answers)
    show(
        "The same with the default options, on the shape `everything`",
        ["Plants", "Proven and priced", "Median, milliseconds", "Longest, milliseconds"],
        [[len(plants), done, run.milliseconds, run.longest]],
    )
