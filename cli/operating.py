"""The commands that look after a running service: keys, backup, restore and probe."""

import os
import sys
import tempfile
from pathlib import Path

import click

from cli.environment import DATA_OPTION, CannotStart, settings_from_environment


@click.group()
def keys() -> None:
    """Create, list and revoke API keys."""


@keys.command()
@click.option(
    "--tenant", required=True, help="Whose data the key opens. Data made without keys is `default`'s."
)
@click.option("--read-only", is_flag=True)
@DATA_OPTION
def create(tenant: str, read_only: bool, data: Path | None) -> None:
    """Print a new key. It cannot be shown again."""
    from cli.stores import redis_for
    from store.keys import Keys

    with redis_for(settings_from_environment(data)) as redis:
        try:
            click.echo(Keys(redis).create(tenant, read_only=read_only))
        except ValueError as error:
            raise click.BadParameter(str(error), param_hint="--tenant") from None


@keys.command("list")
@DATA_OPTION
def list_keys(data: Path | None) -> None:
    """List keys by id."""
    from cli.stores import redis_for
    from cli.text import table
    from store.jobs import moment
    from store.keys import Keys

    with redis_for(settings_from_environment(data), only_reads=True, must_exist=True) as redis:
        rows = [
            [
                key.id,
                key.tenant,
                "revoked" if key.revoked else "read-only" if key.read_only else "read-write",
                f"{moment(key.created_at):%Y-%m-%d}",
            ]
            for key in Keys(redis).all()
        ]
    click.echo(
        table("Keys", ["Id", "Tenant", "Access", "Created"], rows, text_columns=4) if rows else "No keys."
    )


@keys.command()
@click.argument("key")
@DATA_OPTION
def revoke(key: str, data: Path | None) -> None:
    """Revoke KEY, given by its id or in full."""
    from cli.stores import redis_for
    from store.keys import Keys

    with redis_for(settings_from_environment(data), must_exist=True) as redis:
        Keys(redis).revoke(key)


def _show_progress(done: int, total: int) -> None:
    if sys.stderr.isatty():
        click.echo(f"\r{done:,} of {total:,} records", err=True, nl=done == total)


@click.command()
@click.argument("file", type=click.Path(dir_okay=False, path_type=Path))
@DATA_OPTION
def backup(file: Path, data: Path | None) -> None:
    """Write all that is stored to FILE. The service may keep running."""
    from cli.stores import redis_for
    from store.backup import back_up

    # An older backup of the same name is replaced only by a whole new one.
    with (
        redis_for(settings_from_environment(data), only_reads=True, must_exist=True) as redis,
        tempfile.TemporaryDirectory(dir=file.parent) as folder,
    ):
        partial = Path(folder, "backup")
        partial.touch(mode=0o600)
        with partial.open("wb") as output:
            count = back_up(redis, output, _show_progress, Path(folder))
            output.flush()
            os.fsync(output.fileno())
        partial.replace(file)
    click.echo(f"Wrote {count:,} records to {file}.")


@click.command()
@click.argument("file", type=click.Path(exists=True, dir_okay=False, path_type=Path))
@click.option("--replace", is_flag=True, help="Discard what the store holds.")
@DATA_OPTION
def restore(file: Path, replace: bool, data: Path | None) -> None:
    """Fill an empty store from a backup."""
    from cli.stores import redis_for
    from store import backup

    with redis_for(settings_from_environment(data)) as redis:
        count = backup.restore(redis, file, replace=replace, progress=_show_progress)
    click.echo(f"Restored {count:,} records.")


@click.command()
@click.argument("part", type=click.Choice(["worker", "scheduler"]))
@click.option("--ready", is_flag=True, help="Also ask that Redis takes writes.")
def probe(part: str, ready: bool) -> None:
    """Exit with 0 if the part's heartbeat in MCAPP_HEARTBEAT_DIR is fresh, and with 1 if not."""
    from worker.running.heartbeat import is_beating

    if not (folder := os.environ.get("MCAPP_HEARTBEAT_DIR")):
        raise CannotStart("Set MCAPP_HEARTBEAT_DIR, for the part and for this command.")
    sys.exit(0 if is_beating(Path(folder), part) and (not ready or _takes_writes()) else 1)


def _takes_writes() -> bool:
    from redis import RedisError

    from store.checks import check_writable
    from store.connection import connect

    try:
        check_writable(connect(str(settings_from_environment(needs_redis=True).redis_url)))
    except RedisError as error:
        click.echo(f"Cannot use Redis: {error}", err=True)
        return False
    return True
