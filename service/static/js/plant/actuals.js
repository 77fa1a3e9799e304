// A plant's actuals: the period that is being closed, and those that have been.

import { get, remove } from "../api.js";
import { h } from "../dom.js";
import { go, refresh } from "../navigation.js";
import { action, ask, card, field, firstFew, notice, select, table } from "../parts.js";
import { sum } from "../plan/figures.js";
import { byPeriod, periodsFrom, pointer } from "../scenario.js";
import { counted, number, period } from "../words.js";
import { closingCard } from "./closing.js";
import { figuresIn } from "./figures.js";
import { resultOf } from "./overview.js";
import { stands } from "./runs.js";
import { announce, forget, keptAt, tabOf } from "./unsaved.js";

const MOST_PERIODS = 2000;

async function allActuals(path, signal, cursor) {
  const page = await get(`${path}/actuals?limit=500${cursor ? `&cursor=${cursor}` : ""}`, { signal });
  return page.next_cursor
    ? [...page.items, ...(await allActuals(path, signal, page.next_cursor))]
    : page.items;
}

/** What is to arrive in each period, of the scenario's receipts and of all that is started up to `at`. */
function arrivals({ receipts, routes = [] }, flows, periods, at) {
  const started = (due) =>
    routes.map(
      ({ lead_time: lead = 0 }, route) => (lead && due - lead <= at && flows[route].started[due - lead]) || 0,
    );
  return byPeriod(receipts, periods).map((units, due) => (units ?? 0) + sum(started(due)));
}

/** What the plan that stood for the period expected of it, by the pointers of actuals. */
async function plannedFor(label, { runs, signal }) {
  const run = runs.items.find((each) => stands(each) && each.start <= label);
  const result = run && (await resultOf(run.accepted ?? run.job, signal));
  const [at, planned] = [result?.periods.indexOf(label) ?? -1, new Map()];
  if (at < 0) return planned;
  const { products, classes } = result.plan;
  const scenario = result.scenario ?? (await get(`/jobs/${run.accepted}/scenario`, { signal }));
  for (const { name, demand } of scenario.products)
    if (demand) planned.set(pointer("demand", name), demand[at]);
  for (const each of products) {
    for (const part of ["inventory", "backlog"]) planned.set(pointer(part, each.name), each[part][at]);
  }
  scenario.products.forEach((each, index) => {
    if (!each.receipts && !each.routes) return;
    arrivals(each, products[index].routes, result.periods, at).forEach((units, due) =>
      planned.set(pointer("receipts", each.name, result.periods[due]), units),
    );
  });
  for (const each of classes) planned.set(pointer("workers", each.name), each.workers[at]);
  for (const part of ["overtime", "idle"])
    planned.set(pointer(part), sum(classes.map((each) => each[part][at])));
  return planned;
}

async function takeBack(path, label) {
  const work = () => remove(`${path}/actuals/${label}`);
  const text = "All of its figures are cleared, and the period is taken to have gone as planned.";
  if (
    !(await ask(`Take back the actuals of ${period(label)}?`, h("p", text), {
      confirm: "Take them back",
      work,
    }))
  )
    return;
  forget(tabOf(path, "actuals", { period: label }));
  announce(notice("good", h("p", `The actuals of ${period(label)} have been taken back.`)));
  refresh();
}

function closedCard(path, closed) {
  const total = (figures = {}, one, many) => {
    const values = Object.values(figures);
    return values.length ? [number(sum(values)), h("small", counted(values.length, one, many))] : "–";
  };
  const row = (each) => [
    h("a", { href: tabOf(path, "actuals", { period: each.period }) }, period(each.period)),
    ...[each.inventory, each.backlog, each.demand].map((figures) => total(figures, "family", "families")),
    total(each.workers, "class", "classes"),
    action("Take back", () => takeBack(path, each.period), {
      kind: "small",
      "aria-label": `Take back the actuals of ${period(each.period)}`,
    }),
  ];
  const columns = [
    "Period",
    "Closing stock",
    "Backlog",
    "Actual demand",
    "Workers",
    h("span.silent", "Actions"),
  ];
  const draw = (some) => table("Actuals", columns, some.map(row));
  return closed.length > 0 && card("Periods with actuals", null, firstFew(closed, draw, 12));
}

export async function actualsTab(shown) {
  const { path, plant, latest, query, signal } = shown;
  const closed = await allActuals(path, signal);
  const current = latest?.start ?? plant.scenario.start;
  const begun = periodsFrom(plant.scenario.start, MOST_PERIODS).filter((each) => each <= plant.next_start);
  const periods = [...new Set([...begun, current, ...closed.map((each) => each.period)])].sort().reverse();
  const savedFor = (label) => closed.find((each) => each.period === label);
  // The next period is usually planned before the last can be closed.
  const before = periods.find((each) => each < current);
  const label = periods.includes(query.period)
    ? query.period
    : before && !savedFor(before)
      ? before
      : current;
  const at = tabOf(path, "actuals", { period: label });
  history.replaceState(null, "", signal.aborted ? location.hash : at);
  const choices = periods.map((each) => [each, period(each) + (savedFor(each) ? " (has actuals)" : "")]);
  const choice = select(choices, label, (each) => go(tabOf(path, "actuals", { period: each })), {
    id: "period",
  });
  return [
    h("div.filters", field("Period to close", choice)),
    keptAt(at) ?? closingCard(shown, label, figuresIn(savedFor(label)), await plannedFor(label, shown)),
    closedCard(path, closed),
  ];
}
