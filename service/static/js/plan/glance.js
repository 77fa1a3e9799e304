// The plan at a glance: headline figures and charts.

import { COLOURS, periodChart } from "../charts.js";
import { h } from "../dom.js";
import { go, hereWith } from "../navigation.js";
import { card, field, select, table, tile } from "../parts.js";
import { counted, money, number, percent, period } from "../words.js";
import { COST_KINDS, goodsFigures, isUsed, staffFigures, sum } from "./figures.js";
import { workloadCard } from "./workload.js";

const { blue, orange, green, red, sky, purple, yellow, grey, ink } = COLOURS;
const CLASS_COLOURS = [blue, sky, green, yellow, purple, orange, grey, red, ink, "#b9dcf2"];
const COST_COLOURS = {
  payroll: blue,
  production: grey,
  overtime: orange,
  hiring: sky,
  firing: ink,
  inventory: green,
  subcontract: purple,
  backlog: red,
  lost_sales: yellow,
};

const used = (series) => series.filter((each) => isUsed(each.values));
const negated = (values) => values.map((value) => -value);
const none = (text) => h("p.none", text);

export function headlines(scenario, result) {
  const [staff, goods] = [staffFigures(result), goodsFigures(scenario, result)];
  const [fewest, most] = [Math.min(...staff.workers), Math.max(...staff.workers)];
  const range = new Set([fewest, most].map((each) => number(each, most < 1000 ? 1 : 0)));
  const [peak, demand, late] = [Math.max(...goods.inventory), sum(goods.demand), sum(goods.late)];
  const today = sum(scenario.workforce.classes.map((each) => each.initial));
  const peakAt = period(result.periods[goods.inventory.indexOf(peak)]);
  return h(
    "dl.tiles",
    tile(
      "Total cost",
      money(result.criteria.total_cost),
      `over ${counted(result.periods.length, scenario.start ? (scenario.bucket ?? "month") : "period")}`,
    ),
    tile(
      "Workers",
      [...range].join(" to "),
      `${number(today, 1)} at the start; ${number(sum(staff.hired), 1)} hired, ${number(sum(staff.fired), 1)} let go`,
    ),
    tile("Overtime", percent(sum(staff.overtime) / (sum(goods.work) || 1)), "of the work done"),
    tile("Highest stock", number(peak, 0), peak ? `units, in ${peakAt}` : "no stock is held"),
    tile(
      "On time",
      percent(demand ? Math.floor(1000 * (1 - late / demand) + 1e-6) / 1000 : 1),
      `of ${number(demand, 0)} units demanded`,
    ),
  );
}

export function familyChoice(scenario, family, withAll = true) {
  const { products } = scenario;
  if (products.length === 1) return null;
  const choices = [
    ...(withAll ? [["", `All ${number(products.length)} families`]] : []),
    ...products.map((each, at) => [at, each.name]),
  ];
  return h(
    "div.filters",
    field(
      "Product family",
      select(choices, family ?? "", (at) => go(hereWith({ family: at })), { id: "family" }),
    ),
  );
}

function supplyCard(periods, { supply }, isShare) {
  const detail = supply.asWork
    ? "All families, counted by the work that they take."
    : isShare && isUsed(supply.overtime)
      ? "The plant's overtime is shared among families by the work that they take."
      : "Where the bars pass the line, stock builds up.";
  const bars = used([
    { name: "Regular time", colour: blue, values: supply.regular },
    { name: "Overtime", colour: orange, values: supply.overtime },
    { name: "Subcontracted", colour: purple, values: supply.subcontracted },
  ]);
  const series = [...bars, { name: "Demand", colour: ink, values: supply.demand, line: "solid" }];
  const chart = periodChart(
    "Production against demand, by period",
    periods,
    supply.asWork ? "Units of work" : "Units",
    series,
  );
  return card("Production against demand", detail, chart);
}

function stockCard(periods, goods) {
  const series = used([
    { name: "Stock", colour: green, values: goods.inventory },
    { name: "Backlog", colour: red, values: negated(goods.backlog) },
    { name: "Lost sales", colour: ink, values: negated(goods.lost) },
  ]);
  const chart = series.length
    ? periodChart("Stock and backlog, by period", periods, "Units", series)
    : none("No stock is held, and nothing is late.");
  return card("Stock and backlog", "At the end of each period. Shortages point down.", chart);
}

function staffCards(result) {
  const [{ periods, plan }, staff] = [result, staffFigures(result)];
  const classes = plan.classes.map(({ name, workers }, at) => ({
    name,
    colour: CLASS_COLOURS[at],
    values: workers,
  }));
  const idle = used([
    { name: "Of whom idle", colour: ink, values: staff.idle.map((count) => count || null), line: "solid" },
  ]);
  const changes = used([
    { name: "Hired", colour: sky, values: staff.hired },
    { name: "Let go", colour: ink, values: negated(staff.fired) },
  ]);
  return [
    card(
      "Workers by class",
      "The most senior class is at the bottom.",
      periodChart("Workers by class and period", periods, "Workers", [...classes, ...idle]),
    ),
    card(
      "Hires and layoffs",
      "Layoffs point down.",
      changes.length
        ? periodChart("Hires and layoffs, by period", periods, "Workers", changes)
        : none("Nobody is hired or let go."),
    ),
  ];
}

function costCards({ periods, plan, criteria }) {
  const series = used(
    Object.entries(COST_KINDS).map(([kind, name]) => ({
      name,
      colour: COST_COLOURS[kind],
      values: plan.costs[kind],
    })),
  );
  if (!series.length) return card("Costs by kind", null, none("This plan costs nothing."));
  const row = ({ name, colour, values }) => {
    const share = sum(values) / criteria.total_cost;
    return [
      name,
      h("div.share", h("i", { style: { width: `${100 * share}%`, background: colour } })),
      money(sum(values)),
      percent(share),
    ];
  };
  const rows = [
    ...series.toSorted((a, b) => sum(b.values) - sum(a.values)).map(row),
    [h("b", "Total"), "", h("b", money(criteria.total_cost)), ""],
  ];
  return [
    card(
      "Costs by kind",
      "In the currency of your scenario.",
      table("Totals by kind", ["Kind", "", "Cost", "Share"], rows, 2),
    ),
    card(
      "Costs by period",
      "In the currency of your scenario.",
      periodChart("Costs by kind and period", periods, "Cost", series),
    ),
  ];
}

export function glance(scenario, result, family) {
  const goods = goodsFigures(scenario, result, family);
  return [
    headlines(scenario, result),
    familyChoice(scenario, family),
    h(
      "div.pairs",
      supplyCard(result.periods, goods, scenario.products.length > 1),
      stockCard(result.periods, goods),
      staffCards(result),
      costCards(result),
    ),
    result.workload && workloadCard(scenario, result),
  ];
}
