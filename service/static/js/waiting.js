// Follows a job to its end, showing how far it has come and a way to stop it.

import { getOnce, now, post } from "./api.js";
import { h } from "./dom.js";
import { action, notice } from "./parts.js";
import { duration, percent, reworded } from "./words.js";

const DEFAULT_TIME_LIMIT = 60;
const STAGES = {
  waiting: "Waiting for memory to come free",
  solving: "Working out the plan",
  searching: "Searching for the best plan that keeps every rule",
  pricing: "Working out what each limit costs",
  explaining: "Working out why there is no plan",
  exploring: "Exploring other plans",
};

export const hasEnded = ({ state }) => state !== "queued" && state !== "running";
export const timeLimitOf = (scenario) => scenario && (scenario.options?.time_limit ?? DEFAULT_TIME_LIMIT);

function bestSoFar({ progress }) {
  if (progress?.gap == null) return "";
  if (progress.gap === 0) return "The best plan has been found.";
  return `A plan has been found. The best is at most ${percent(Math.max(progress.gap, 0.001))} better.`;
}

function stageOf({ state, progress }) {
  return state === "running" ? (STAGES[progress?.stage] ?? STAGES.solving) : "Waiting for its turn";
}

function progressPanel(id, limit) {
  const [title, best, detail, bar] = [
    h("h2", { role: "status" }),
    h("p"),
    h("p.muted"),
    h("progress", { "aria-label": "Time used" }),
  ];
  const cancel = action("Cancel", () => post(`/jobs/${id}/cancel`));
  const update = (job, isCutOff) => {
    const isRunning = job.state === "running";
    const seconds = Math.max(0, (now() - Date.parse(isRunning ? job.started_at : job.created_at)) / 1000);
    const state = isCutOff ? "The service does not answer; trying again" : stageOf(job);
    if (title.textContent !== state) title.textContent = state;
    best.textContent = bestSoFar(job);
    best.hidden = !best.textContent;
    const allowed = isRunning && limit ? ` of at most ${duration(limit)}` : " so far";
    detail.textContent = `${duration(seconds)}${allowed}. You can leave this page and come back.`;
    if (isRunning && limit) bar.value = seconds / limit;
    else bar.removeAttribute("value");
  };
  return { update, element: h("section.card.waiting", title, best, bar, detail, h("div.actions", cancel)) };
}

/** The job, once it has ended. Only if that takes a while is `showPanel` given a panel to show. */
export async function ended(id, signal, showPanel, findLimit = async () => null) {
  const path = `/jobs/${id}`;
  let job = await getOnce(path, { signal, wait: 1 }, hasEnded);
  if (hasEnded(job)) return job;
  const panel = progressPanel(id, await findLimit(job));
  panel.update(job);
  showPanel(panel.element, job);
  while (!hasEnded(job)) {
    // A crowded service answers at once instead of waiting.
    const pause = new Promise((resolve) => setTimeout(resolve, 900));
    try {
      job = await getOnce(path, { signal, wait: 1 }, hasEnded);
      panel.update(job);
    } catch (error) {
      if (![0, 502, 503, 504].includes(error.status)) throw error;
      panel.update(job, true);
    }
    if (!hasEnded(job)) await pause;
  }
  return job;
}

export const withoutResult = (job) =>
  job.state === "cancelled"
    ? notice("plain", h("b", "This was cancelled"), h("p", "It was stopped before it had a plan."))
    : notice("bad", h("b", "This failed"), h("p", reworded(job.error)));
