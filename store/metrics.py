"""Prometheus metrics. They are counted in Redis as jobs end, so all API processes report the same."""

from collections.abc import Iterator
from itertools import accumulate
from typing import Any

from prometheus_client.core import CounterMetricFamily, GaugeMetricFamily, HistogramMetricFamily, Metric
from prometheus_client.registry import Collector

from store.connection import DELIVERIES, LANES, LEASES, METRICS, QUEUED, SOLVE_BUCKETS, WAITING, now


class Metrics(Collector):
    def __init__(self, redis: Any) -> None:
        self._redis = redis

    def collect(self) -> Iterator[Metric]:
        pipeline = self._redis.pipeline(transaction=False)
        pipeline.hgetall(METRICS).zrange(WAITING, 0, 0, withscores=True).zcard(LEASES).zcard(DELIVERIES)
        for lane in LANES:
            pipeline.zcard(QUEUED + lane)
        stored, oldest, running, deliveries, *depths = pipeline.execute()
        counts = {tuple(name.decode().split(":")): int(count) for name, count in stored.items()}
        depth = GaugeMetricFamily("mcapp_queue_depth", "Jobs that are ready for a worker.", labels=["lane"])
        for lane, count in zip(LANES, depths, strict=True):
            depth.add_metric([lane], count)
        age = (now(self._redis) - oldest[0][1]) / 1000 if oldest else 0
        yield depth
        yield GaugeMetricFamily("mcapp_queue_age_seconds", "The age of the oldest queued job.", age)
        yield GaugeMetricFamily("mcapp_jobs_running", "Jobs that a worker holds.", running)
        yield GaugeMetricFamily("mcapp_webhook_deliveries_pending", "Deliveries not yet made.", deliveries)
        yield CounterMetricFamily(
            "mcapp_leases_expired", "Attempts lost with a worker.", counts.get(("lost",), 0)
        )
        ended = CounterMetricFamily(
            "mcapp_jobs_ended", "Jobs by outcome.", labels=["kind", "state", "status"]
        )
        for (what, *labels), count in sorted(counts.items()):
            if what == "ended":
                ended.add_metric(labels, count)
        yield ended
        edges = [*SOLVE_BUCKETS, "+Inf"]
        so_far = accumulate(counts.get(("solve", str(edge)), 0) for edge in edges)
        buckets = list(zip([str(edge / 1000) for edge in SOLVE_BUCKETS] + ["+Inf"], so_far, strict=True))
        total = counts.get(("solve", "sum"), 0) / 1000
        yield HistogramMetricFamily("mcapp_solve_seconds", "From claim to result.", buckets, total)
