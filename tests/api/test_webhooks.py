"""Deliveries go only to a server that the test runs on loopback. Other addresses are checked as data."""

import ipaddress
import threading
from datetime import UTC, datetime, timedelta
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

import pytest
from standardwebhooks import Webhook

from schemas.webhooks import WebhookRequest, is_allowed, literal_address
from store.jobs import NewJob
from store.webhooks import RETRY_SECONDS, Outcome
from tests.support.processes import Service, eventually
from tests.support.scenarios import small
from worker.running.delivering import deliver, seconds_until

LOOPBACK = [ipaddress.ip_network("127.0.0.0/8")]


@pytest.fixture
def receiver():
    class Handler(BaseHTTPRequestHandler):
        def do_POST(self):
            server.received.append(
                (self.path, dict(self.headers), self.rfile.read(int(self.headers["Content-Length"])))
            )
            self.send_response(server.status)
            self.send_header("Location", "/elsewhere")
            self.send_header("Retry-After", getattr(server, "retry_after", ""))
            self.end_headers()

        def log_message(self, *_):
            pass

    with ThreadingHTTPServer(("127.0.0.1", 0), Handler) as server:
        server.received, server.status, server.url = (
            [],
            204,
            f"http://127.0.0.1:{server.server_port}/hook?a=1",
        )
        threading.Thread(target=server.serve_forever, args=[0.02], daemon=True).start()
        yield server
        server.shutdown()


PRIVATE = """127.0.0.1 localhost a.localhost. 2130706433 0x7f.1 0.0.0.0 10.1.2.3 172.16.0.1 192.168.1.1
169.254.169.254 100.64.0.1 224.0.0.1 [::1] [::] [fe80::1] [fd00::1] [::ffff:10.0.0.1] [64:ff9b::a00:1]
[2002:a00:1::] [::a00:1]"""


@pytest.mark.parametrize("host", PRIVATE.split())
def test_private_addresses_are_not_allowed(host):
    assert not is_allowed(literal_address(f"http://{host}/"), [])


def test_public_addresses_and_the_operators_networks_are():
    assert all(is_allowed(address, LOOPBACK) for address in ("8.8.8.8", "2606:4700::1", "::ffff:127.0.0.1"))
    assert not is_allowed("10.0.0.1", LOOPBACK)
    assert literal_address("https://erp.example/") is None


def test_loopback_is_refused_unless_the_operator_allows_it(api, receiver):
    for url in (receiver.url, "ftp://127.0.0.1/", "http://user:word@127.0.0.1/", "http://127.0.0.1:x/"):
        assert api.post("/v1/webhooks", json={"url": url}).json()["errors"][0]["pointer"] == "/url"


def due_delivery(store, url):
    hook = store.tenant("default").webhooks.add(WebhookRequest(url=url), None)
    store.jobs.cancel(store.jobs.submit(NewJob("plan", b"{}", "small")))
    (due,) = store.outbox.take(9)
    return hook, due


def test_a_name_that_resolves_to_loopback_is_stopped_at_delivery(store, receiver):
    _, due = due_delivery(store, receiver.url.replace("127.0.0.1", "localhost"))
    assert "private" in deliver(due, []).error
    assert receiver.received == []
    assert deliver(due, LOOPBACK) == Outcome(204, None)


def test_a_redirect_is_not_followed_and_retries_come_to_an_end(store, receiver):
    receiver.status = 307
    hook, due = due_delivery(store, receiver.url)
    for _ in RETRY_SECONDS:
        store.outbox.record(due, deliver(due, LOOPBACK))
        assert store.outbox.take(9) == []
        store.redis.zadd("mcapp:deliveries", {due.id: 0}, xx=True)
        (due,) = store.outbox.take(9)
    store.outbox.record(due, deliver(due, LOOPBACK))
    (logged,) = store.tenant("default").webhooks.deliveries(hook.id, None, 9).items
    assert (logged.state, logged.type, len(logged.attempts)) == ("failed", "job.cancelled", 10)
    assert [path for path, *_ in receiver.received] == ["/hook?a=1"] * 10


def test_410_disables_the_webhook_and_ends_its_deliveries(store, receiver):
    receiver.status, webhooks = 410, store.tenant("default").webhooks
    hook, due = due_delivery(store, receiver.url)
    store.jobs.cancel(store.jobs.submit(NewJob("plan", b"{}", "small")))
    store.outbox.record(due, deliver(due, LOOPBACK))
    store.jobs.cancel(store.jobs.submit(NewJob("plan", b"{}", "small")))
    assert store.outbox.take(9) == []
    logged = [(each.state, len(each.attempts)) for each in webhooks.deliveries(hook.id, None, 9).items]
    assert logged == [("failed", 0), ("failed", 1)]
    assert webhooks.page().items[0].disabled_at >= hook.created_at


def test_retry_after_holds_back_every_delivery_to_that_webhook(store, receiver):
    receiver.status, receiver.retry_after = 503, "600"
    hook, due = due_delivery(store, receiver.url)
    store.outbox.record(due, deliver(due, LOOPBACK))
    store.jobs.cancel(store.jobs.submit(NewJob("plan", b"{}", "small")))
    assert store.outbox.take(9) == []
    new, tried = store.tenant("default").webhooks.deliveries(hook.id, None, 9).items
    assert tried.next_attempt_at - tried.attempts[0].at == timedelta(seconds=600)
    assert new.next_attempt_at - tried.attempts[0].at > timedelta(seconds=500)


@pytest.mark.parametrize(
    ("header", "seconds"),
    [("Fri, 01 Jan 2027 00:02:00 GMT", 120), ("Fri Jan  1 00:02:00 2027", 120), ("soon", None), ("²", None)],
)
def test_retry_after_may_be_a_date(header, seconds):
    assert seconds_until(header, datetime(2027, 1, 1, tzinfo=UTC)) == seconds


def test_a_signed_delivery_is_retried_across_a_restart(tmp_path, receiver):
    receiver.status = 500
    with Service(tmp_path, webhook_networks="127.0.0.0/8") as service:
        hook = service.client.post("/v1/webhooks", json={"url": receiver.url}).json()
        log = f"/v1/webhooks/{hook['id']}/deliveries"
        service.client.put("/v1/plants/a", json={"scenario": small(start="2027-01", name="Größe")})
        job = service.client.post("/v1/plants/a/runs").json()["id"]
        eventually(lambda: [each for each in service.client.get(log).json()["items"] if each["attempts"]])
        assert "secret" not in service.client.get("/v1/webhooks").text
    receiver.status = 200
    with Service(tmp_path, webhook_networks="127.0.0.0/8") as service:
        eventually(lambda: service.client.get(log).json()["items"][0]["state"] == "delivered")
    events = [Webhook(hook["secret"]).verify(body, headers) for _, headers, body in receiver.received]
    assert events[0] == events[-1]
    assert (events[0]["type"], events[0]["data"]["id"], events[0]["data"]["name"]) == (
        "run.succeeded",
        job,
        "Größe",
    )
    assert len(events) > len({headers["webhook-id"] for _, headers, _ in receiver.received}) == 1
