"""A file that a loop touches while it turns. A stuck Celery worker still answers pings; it cannot do this."""

import time
from pathlib import Path

STALE_SECONDS = 60


def beat(folder: Path | None, name: str) -> None:
    if folder:
        folder.mkdir(parents=True, exist_ok=True)
        (folder / name).touch()


def is_beating(folder: Path, part: str) -> bool:
    ages = [time.time() - file.stat().st_mtime for file in folder.glob(f"{part}*")]
    return bool(ages) and max(ages) < STALE_SECONDS
