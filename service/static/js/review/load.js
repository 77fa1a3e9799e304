// How full each machine and department is, period by period.

import { h } from "../dom.js";
import { card, firstFew, table } from "../parts.js";
import { sum } from "../plan/figures.js";
import { byPeriod } from "../scenario.js";
import { number, period } from "../words.js";

const NEAR = 1e-6;
// Each band starts at this share of capacity.
const BANDS = [
  [0, "slack", "Under 50%"],
  [0.5, "light", "50% to 80%"],
  [0.8, "heavy", "80% or more"],
  [1 - NEAR, "full", "Full"],
  [1 + NEAR, "over", "Beyond it, by overtime or extra capacity"],
];

const machines = ({ resources = [] }, { periods, plan }) =>
  resources.map(({ name, capacity }, at) => ({
    name,
    used: plan.resources[at].used,
    available: byPeriod(capacity, periods),
  }));

/** Work done, training included, against the regular time of those whom the plan employs. */
function departments({ workforce }, { periods, plan }) {
  const classes = (workforce?.classes ?? []).map(({ department, productivity }, at) => ({
    ...plan.classes[at],
    department: department ?? "All workers",
    rate: byPeriod(productivity, periods),
  }));
  return [...Map.groupBy(classes, (each) => each.department)].map(([name, members]) => {
    const over = (figure) => periods.map((_, at) => sum(members.map((each) => figure(each, at))));
    return {
      name,
      used: over(
        ({ rate, workers, idle, overtime }, at) => rate[at] * (workers[at] - idle[at]) + overtime[at],
      ),
      available: over(({ rate, workers }, at) => rate[at] * workers[at]),
    };
  });
}

/** Null where there is no limit, or nothing to use and nothing used. */
const shareOf = (used, available) =>
  available == null || (available < NEAR && used < NEAR) ? null : used / available;

function cell(used, available) {
  const share = shareOf(used, available);
  if (share === null) return h("span.heat", available == null ? "no limit" : "–");
  const [, band] = BANDS.findLast(([from]) => share >= from) ?? BANDS[0];
  // Only what is exactly full reads 100%.
  const whole =
    band === "over" ? Math.max(101, 100 * share) : band === "full" ? 100 : Math.min(99, 100 * share);
  const title = `${number(used, 1)} of ${number(available, 1)}`;
  return h(
    `span.heat.${band}`,
    { title },
    Number.isFinite(share) ? `${number(whole, 0)}%` : `+${number(used, 0)}`,
  );
}

function overall({ used, available }) {
  const limited = used.filter((_, at) => available[at] != null);
  return limited.length ? [sum(limited), sum(available.map((each) => each ?? 0))] : [0, null];
}

function heatMap(title, detail, periods, entries) {
  if (!entries.length) return null;
  const busiest = entries.toSorted(
    (a, b) => (shareOf(...overall(b)) ?? 0) - (shareOf(...overall(a)) ?? 0) || 0,
  );
  const row = (entry) => [
    entry.name,
    ...entry.used.map((used, at) => cell(used, entry.available[at])),
    cell(...overall(entry)),
  ];
  const columns = ["", ...periods.map(period), "Overall"];
  return card(
    title,
    detail,
    firstFew(busiest, (shown) => h("div.heat-map", table(`${title} by period`, columns, shown.map(row))), 25),
  );
}

export function loadCards(scenario, result) {
  const { periods } = result;
  return [
    heatMap(
      "Machine load",
      "Use as a share of capacity, the busiest first.",
      periods,
      machines(scenario, result),
    ),
    heatMap(
      "Department load",
      "Work as a share of the regular time of those whom this plan employs.",
      periods,
      departments(scenario, result),
    ),
    h(
      "ul.legend",
      BANDS.map(([, band, words]) => h("li", h(`i.heat.${band}`), words)),
    ),
  ];
}
