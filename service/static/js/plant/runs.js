// A plant's runs: the list, what went wrong with the last, and taking the newest back.

import { get, remove } from "../api.js";
import { fill, h } from "../dom.js";
import { address, refresh } from "../navigation.js";
import { action, ask, badge, card, notice, table, withUnit } from "../parts.js";
import { horizonOf } from "../scenario.js";
import { openAsStudy } from "../views/job.js";
import { counted, criterion, moment, money, moneyBeside, period, signed } from "../words.js";
import { announce, tabOf } from "./unsaved.js";
import { inPlainWords } from "./warnings.js";

const LARGEST_SMALL_PLAN = 1000;

export const stands = (run) => Boolean(run.criteria || run.accepted) && !run.withdrawn && !run.superseded;
export const measureOf = (criteria) => ("profit" in criteria ? "profit" : "total_cost");

/** The cells for a run's change and its warnings, which only its result has. */
function fromResult(run, isSmall, signal) {
  const change = h(
    "span",
    run.criteria ? h("a", { href: address(`/jobs/${run.job}`, { tab: "changes" }) }, "See why") : "–",
  );
  const warned = h(
    "span",
    run.state === "succeeded" ? h("a", { href: `#/jobs/${run.job}` }, "See any") : "–",
  );
  const show = ({ why_moved: why, changes, warnings }) => {
    if (why) fill(change.firstChild, signed(why.change, moneyBeside(why.after)).replace(/^–$/, "no change"));
    else if (!changes) fill(change, "–");
    if (warnings.length) fill(warned.firstChild, counted(warnings.length, "warning"));
    else fill(warned, "–");
  };
  // If this fails, the links still lead to the figures.
  if (isSmall && run.state === "succeeded") get(`/jobs/${run.job}/result`, { signal }).then(show, () => null);
  return [change, warned];
}

async function takeBack(path, run) {
  const work = () => remove(`${path}/runs/${run.job}`);
  const text = `The plant will be as if it had never been made${run.accepted ? ", and its accepted trial no longer counts" : ""}. Forecasts, actuals and settings stay.`;
  if (!(await ask(`Take back run ${run.number}?`, h("p", text), { confirm: "Take it back", work }))) return;
  announce(notice("good", h("p", `Run ${run.number} has been taken back.`)));
  refresh();
}

function standingOf(run) {
  if (run.withdrawn) return "taken back";
  return run.superseded ? "since replaced" : run.accepted && "an accepted trial took its place";
}

export function runsCard({ path, plant: { scenario }, latest, signal }, runs) {
  const isSmall = scenario.products.length * horizonOf(scenario.products) <= LARGEST_SMALL_PLAN;
  const measure = measureOf(runs.items.find((run) => run.criteria)?.criteria ?? {});
  const small = (label, name, work) => action(label, work, { kind: "small", "aria-label": name });
  const row = (run) => [
    withUnit(
      h("a", { href: `#/jobs/${run.job}` }, `Run ${run.number}`),
      `${moment(run.created_at)}, ${run.trigger === "schedule" ? "on schedule" : "on request"}`,
    ),
    withUnit(period(run.start), standingOf(run)),
    [badge(run), run.error && h("small.wrapped", inPlainWords(run.error))],
    money(run.criteria?.[measure]),
    ...fromResult(run, isSmall, signal),
    h(
      "div.actions.end",
      run.job === latest?.job && small("Take back", `Take back run ${run.number}`, () => takeBack(path, run)),
      run.state === "succeeded" &&
        small("Open as a study", `Open run ${run.number} as a study`, () => openAsStudy(run.job)),
    ),
  ];
  const columns = [
    "Run",
    "Plans from",
    "Outcome",
    criterion(measure),
    "Change",
    "Warnings",
    h("span.silent", "Actions"),
  ];
  return card(
    "Runs",
    "A total covers the run's own horizon. A change is against the plan that stood before it.",
    runs.items.length
      ? table("Runs", columns, runs.items.map(row), 3)
      : h("p.none", "This plant has not been planned yet."),
    runs.next_cursor &&
      h("div.actions", h("a.button", { href: address(path, { cursor: runs.next_cursor }) }, "Older runs")),
  );
}

export function trouble(path, run) {
  if (run?.state === "failed") {
    const lacksForecast = run.error.startsWith("There is no forecast");
    return notice(
      "bad",
      h("b", `The last run, from ${period(run.start)}, failed`),
      h("p", inPlainWords(run.error)),
      lacksForecast && h("p", h("a", { href: tabOf(path, "forecasts") }, "Go to the forecasts")),
    );
  }
  if (run?.state !== "succeeded" || run.criteria || run.accepted) return null;
  return notice(
    "bad",
    h("b", `The last run, from ${period(run.start)}, has no plan`),
    h("p", h("a", { href: `#/jobs/${run.job}` }, "See why, and what would repair it")),
  );
}
