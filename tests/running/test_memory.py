import io
import multiprocessing
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress

import psutil
import pytest
import xlsxwriter
from werkzeug.exceptions import ServiceUnavailable

from schemas.settings import Settings
from service.app import create_app
from service.readers import Readers
from store.jobs import NewJob
from tests.support.processes import eventually
from tests.support.scenarios import small
from worker.running.budget import Budget, container_limits
from worker.running.lease import leased


def claimed(store, lane="large"):
    time.sleep(0.002)  # Claims are ordered by the millisecond.
    return store.claims.claim(store.jobs.submit(NewJob("plan", b"{}", lane)), "pool")


def test_large_jobs_get_memory_in_turn_and_small_ones_pass(store):
    first, second, third, trial, elsewhere = (
        claimed(store, each) for each in ["large"] * 3 + ["trials", "large"]
    )

    def asks(claim, size, worker="a"):
        return store.claims.reserve(claim, worker, size, 100)

    assert [asks(first, 60), asks(second, 60), asks(third, 20), asks(trial, 20)] == [True, False, False, True]
    assert asks(elsewhere, 100, "b")
    store.jobs.cancel(first.job_id)
    assert [asks(first, 60), asks(second, 60), asks(third, 21), asks(third, 20)] == [None, True, False, True]


def test_a_job_that_outgrows_the_budget_is_failed(store):
    claim = claimed(store)
    with leased(store.claims, claim, Budget("a", 2**30, 2**20)) as lease:
        lease._stop = lambda done: None  # It would end this process.
        taken = b"x" * 150 * 2**20
        error = eventually(lambda: store.jobs.get(claim.job_id).summary.error)
    assert taken
    assert error.startswith("The job was stopped when it had taken")


@pytest.mark.parametrize(
    ("groups", "files"),
    [
        ("0::/\n", {"memory.max": "4096\n"}),
        ("0::/pod/a\n", {"pod/a/memory.max": "max\n", "pod/memory.max": "4096\n"}),
        ("5:cpu:/x\n4:memory:/docker/a\n", {"memory/memory.limit_in_bytes": "4096\n"}),
    ],
)
def test_a_containers_limit_is_found(tmp_path, groups, files):
    contents = {"proc/self/cgroup": groups} | {f"sys/fs/cgroup/{name}": text for name, text in files.items()}
    for name, text in contents.items():
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_text(text)
    assert list(container_limits(tmp_path)) == [4096]


def test_a_readers_seat_keeps_out_threads_and_processes_and_ends_with_its_holder():
    readers, forks = Readers(1), multiprocessing.get_context("fork")
    seated = forks.Event()

    def sit():
        with readers.seat():
            seated.set()
            threading.Event().wait()

    other = forks.Process(target=sit, daemon=True)
    other.start()
    assert seated.wait(60)
    with pytest.raises(ServiceUnavailable), readers.seat(0.05):
        pass
    other.kill()
    with readers.seat(), pytest.raises(ServiceUnavailable), readers.seat(0.05):
        pass


def test_workbooks_posted_at_once_are_read_one_at_a_time(service):
    api, book = service.client, io.BytesIO()
    with xlsxwriter.Workbook(book) as workbook:
        sheet = workbook.add_worksheet()
        for row, cells in enumerate([["period", "quantity"], ["2027-01", 5], ["2027-02", 6]]):
            sheet.write_row(row, 0, cells)
    api.put("/v1/plants/read", json={"scenario": small(start="2027-01")})
    bodies, most = [{"data": book.getvalue()}, {"files": {"file": book.getvalue()}}] * 2, 0
    with ThreadPoolExecutor(4) as clients:
        posts = [clients.submit(api.post, "/v1/plants/read/forecasts", **body) for body in bodies]
        while not all(each.done() for each in posts):
            with suppress(psutil.Error):
                family = service.part("api").children(recursive=True)
                most = max(most, sum("unpacking" in " ".join(each.cmdline()) for each in family))
            time.sleep(0.01)
    assert ([each.result().status_code for each in posts], most) == ([201] * 4, 1)
    api.delete("/v1/plants/read")


def test_a_machine_too_busy_for_a_workbook_is_a_503_and_no_413(valkey, monkeypatch):
    monkeypatch.setattr("service.files.importing.workbooks._LONGEST_WAIT_SECONDS", 0)
    api, book = create_app(Settings(redis_url=valkey.url, auth="off")).test_client(), io.BytesIO()
    xlsxwriter.Workbook(book).close()
    api.put("/v1/plants/a", json={"scenario": small(start="2027-01")})
    answer = api.post("/v1/plants/a/forecasts", data=book.getvalue())
    assert (answer.status_code, "Retry-After" in answer.headers) == (503, True)
