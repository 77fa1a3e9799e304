// Searches that a view starts by itself when the plant is quick to plan, and otherwise on request.

import { post } from "../api.js";
import { fill, h } from "../dom.js";
import { action } from "../parts.js";
import { ended, timeLimitOf } from "../waiting.js";

const lastStarted = new WeakMap();

/**
 * Calls `show` with the result of an earlier search that `serves`, or else of a new one.
 * Returns an element that says how far it has got.
 */
export function searching(
  { study, trial, scenario, job, signal },
  { request, serves, label, quickSeconds = 1 },
  show,
) {
  const status = h("div");
  const follow = async (id) => {
    const { result, error } = await ended(
      id,
      signal,
      (panel) => fill(status, panel),
      async () => timeLimitOf(scenario),
    );
    if (!result?.points.length) return offer(result?.reason ?? error);
    fill(status, !result.complete && h("p.muted", result.reason));
    return show(result);
  };
  const start = async () =>
    follow((await post(`/studies/${study.id}/alternatives`, { ...request, from: trial.number })).id);
  const offer = (why) => fill(status, h("div.actions", action(label, start), why && h("span.muted", why)));
  const known = study.alternatives.findLast(
    (each) =>
      each.request.method === request.method &&
      !each.request.keep_goals &&
      !["failed", "cancelled"].includes(each.state) &&
      serves(study.trials[each.request.from - 1], each.request),
  );
  if (known || job.result.stats.seconds < quickSeconds) {
    fill(status, h("p.muted", { role: "status" }, "Working it out…"));
    // One at a time, so that the first on the page is not slowed by those below it.
    const before = known ? null : lastStarted.get(signal);
    const done = Promise.resolve(before).then(() => signal.aborted || (known ? follow(known.job) : start()));
    lastStarted.set(
      signal,
      done.catch((error) => offer(error.message)),
    );
  } else offer();
  return status;
}
