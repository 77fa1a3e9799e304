"""python -m benchmarks [PART...]: prints Markdown tables. Run it on a quiet machine."""

import sys

from benchmarks import deciding, manufacturing, rolling, serving, solving

PARTS = {
    "defaults": solving.defaults,
    "sizes": solving.sizes,
    "shapes": solving.shapes,
    "seniority": solving.seniority,
    "levels": manufacturing.levels,
    "setups": manufacturing.setups,
    "many-setups": manufacturing.many_setups,
    "forecast-error": manufacturing.forecast_error,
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
