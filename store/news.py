"""Sets a plant's facts against those that its current plan was made from."""

from ledger.demand import own_demand, periods_wanted
from ledger.forecasts import window
from ledger.naming import since
from ledger.news import news
from schemas.plants import News
from store.store import Tenant


def news_of(tenant: Tenant, key: str) -> News:
    record = tenant.plants.record(key)
    if not (planned := tenant.runs.of(record).planned):
        return News()
    run = tenant.runs.input_of(tenant.jobs.get(planned[-1].job, "input").parsed("input"))
    scenario = record.settings.scenario
    forecast, _ = window(record.book(periods_wanted(scenario, run.start)), own_demand(scenario))
    names = since(record.lineage.renamings, len(run.renamings))
    return news(run, names, record.settings, forecast, list(record.all_actuals()))
