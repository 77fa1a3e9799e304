"""python -m benchmarks [PART...]: prints Markdown tables. Run it on a quiet machine."""

import sys

from benchmarks import deciding, rolling, serving, solving

PARTS = {
    "sizes": solving.sizes,
    "shapes": solving.shapes,
    "seniority": solving.seniority,
    "prices": deciding.prices,
    "trials": deciding.trials,
    "rolling": rolling.rolling,
    "load": serving.load,
    "queue": serving.queue,
}
QUICK = {"small": solving.small_sizes}

for name in sys.argv[1:] or PARTS:
    if name not in PARTS | QUICK:
        sys.exit(f"Expected some of: {', '.join(PARTS | QUICK)}")
    (PARTS | QUICK)[name]()
