import pytest

from schemas.settings import Settings
from store.store import Store
from tests.support.processes import Service, Valkey


def pytest_collection_modifyitems(items):
    """The fault tests mostly wait, so they go first, while there is other work for the processors."""
    items.sort(key=lambda item: item.path.parent.name != "running")


@pytest.fixture(scope="session")
def service(tmp_path_factory):
    """One worker process, so that a test can tell when it is busy and when it is free again."""
    with Service(tmp_path_factory.mktemp("service"), worker_processes=1, quick_processes=0) as running:
        yield running


@pytest.fixture
def api(service):
    return service.client


@pytest.fixture
def valkey(tmp_path):
    with Valkey(tmp_path) as running:
        yield running


@pytest.fixture
def store(valkey):
    """With no worker, so the test decides who claims what."""
    store = Store(Settings(redis_url=valkey.url, lease_seconds=1))
    store.jobs = store.tenant("default").jobs
    return store
