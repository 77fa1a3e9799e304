// The plan as tables, and as files.

import { download, save } from "../api.js";
import { h } from "../dom.js";
import { hereWith } from "../navigation.js";
import { action, card, firstFew, periodTable, table } from "../parts.js";
import { amount, criterion, fine, money, number, signed } from "../words.js";
import { COST_KINDS, goodsFigures, isUsed, staffFigures, sum } from "./figures.js";
import { familyChoice } from "./glance.js";

const flow = (label, unit, values) => ({ label, unit, values, total: true });
const level = (label, unit, values) => ({ label, unit, values });
const used = (...rows) => rows.filter((row) => isUsed(row.values));

export function saveScenario(scenario) {
  save(
    new Blob([JSON.stringify(scenario, null, 2)], { type: "application/json" }),
    `${scenario.name || "plant"}-scenario.json`,
  );
}

function downloads(scenario, job) {
  const file = (label, format) =>
    action(label, () =>
      download(`/jobs/${job.id}/result?format=${format}`, `${scenario.name || "plant"}-plan.${format}`),
    );
  const buttons = [
    file("Excel", "xlsx"),
    file("CSV", "csv"),
    file("JSON", "json"),
    action("Scenario file", () => saveScenario(scenario)),
  ];
  return h("div.actions", { role: "group", "aria-label": "Downloads" }, h("span.muted", "Download"), buttons);
}

function goodsRows(goods) {
  return [
    flow("Demand", "units", goods.demand),
    level("Opening stock", "units", goods.opening),
    flow("Made", "units", goods.produced),
    ...used(flow("Subcontracted", "units", goods.subcontracted)),
    level("Closing stock", "units", goods.inventory),
    ...used(level("Backlog", "units", goods.backlog), flow("Lost sales", "units", goods.lost)),
  ];
}

function staffRows(result) {
  const [staff, { classes }] = [staffFigures(result), result.plan];
  const byClass = classes.length > 1 ? classes : [];
  return [
    level("Workforce", "workers", staff.workers),
    ...byClass.map((each) => level(each.name, "workers in this class", each.workers)),
    flow("Hired", "workers", staff.hired),
    flow("Let go", "workers", staff.fired),
    ...used(...byClass.map((each) => flow(each.name, "let go from this class", each.fired))),
    flow("Idle", "workers", staff.idle),
    flow("Overtime", "units of work", staff.overtime),
  ];
}

function costRows({ periods, plan }) {
  const kinds = used(
    ...Object.entries(COST_KINDS).map(([kind, label]) => flow(label, null, plan.costs[kind])),
  );
  return [
    ...kinds,
    flow(
      h("b", "All costs"),
      null,
      periods.map((_, at) => sum(kinds.map((row) => row.values[at]))),
    ),
  ];
}

function familiesCard(scenario, { plan }) {
  const row = (each, at) => [
    h("a", { href: hereWith({ family: at }) }, each.name),
    ...[
      sum(scenario.products[at].demand),
      sum(each.produced),
      sum(each.subcontracted),
      Math.max(...each.inventory),
      Math.max(...each.backlog),
      sum(each.lost),
    ].map((value) => (value ? number(value, 0) : "–")),
  ];
  const columns = [
    "Family",
    "Demand",
    "Made",
    "Subcontracted",
    "Highest stock",
    "Highest backlog",
    "Lost sales",
  ];
  return card(
    "Families",
    "In units, over the whole plan.",
    firstFew(plan.products, (shown) => table("Totals by family", columns, shown.map(row)), 12),
  );
}

function linearTables({ criteria, values }) {
  return [
    card(
      "Criteria",
      null,
      table(
        "Criteria",
        ["Criterion", "Value"],
        Object.entries(criteria).map(([name, value]) => [criterion(name), amount(name, value)]),
      ),
    ),
    card(
      "Values",
      null,
      firstFew(
        Object.entries(values),
        (shown) =>
          table(
            "Values",
            ["Variable", "Value"],
            shown.map(([name, value]) => [name, fine(value)]),
          ),
        25,
      ),
    ),
  ];
}

export function planTables(scenario, job, family) {
  const { result } = job;
  if (!result.plan) return [downloads(scenario, job), linearTables(result)];
  const { periods, workload } = result;
  const section = (title, detail, rows, format) =>
    card(title, detail, periodTable(`${title} by period`, periods, rows, format));
  return [
    h("div.toolbar", familyChoice(scenario, family), downloads(scenario, job)),
    section("Production", scenario.products[family]?.name, goodsRows(goodsFigures(scenario, result, family))),
    section("Workforce", null, staffRows(result)),
    section("Costs", "In the currency of your scenario.", costRows(result), (value) =>
      value ? money(value) : "–",
    ),
    workload &&
      section("Workload", "In units of work, if nobody were hired or let go.", [
        flow("Work falling due", null, workload.load),
        flow("Regular time available", null, workload.capacity),
        flow("Fits in regular time", null, workload.regular),
        flow("Needs overtime", null, workload.overtime),
        flow("Beyond today's workforce", null, workload.subcontract),
      ]),
    scenario.products.length > 1 && familiesCard(scenario, result),
  ];
}

/** How one plan differs from another; rows that did not move are left out. */
export function movementTable(moved) {
  const rows = [
    level("Workforce", "workers", moved.workers),
    flow("Hired", "workers", moved.hired),
    flow("Let go", "workers", moved.fired),
    flow("Idle", "workers", moved.idle),
    flow("Overtime", "units of work", moved.overtime),
    flow("Made", "units", moved.produced),
    flow("Subcontracted", "units", moved.subcontracted),
    level("Closing stock", "units", moved.inventory),
    level("Backlog", "units", moved.backlog),
    flow("Lost sales", "units", moved.lost),
    flow("Cost", null, moved.cost),
  ].filter(({ values }) => values.some((value) => Math.abs(value) >= 0.005));
  if (!rows.length) return h("p.none", "Nothing moved in the periods that the two plans share.");
  return periodTable("Changes by period", moved.periods, rows, (value) =>
    signed(value, (size) => number(size, 2, 2)),
  );
}
