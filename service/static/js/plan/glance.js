// The plan at a glance: headlines, alerts and charts.

import { catalogue, CLASSES, fieldAt, labelIn, PRODUCTS } from "../catalogue.js";
import { COLOURS, periodChart } from "../charts.js";
import { h } from "../dom.js";
import { go, hereWith } from "../navigation.js";
import { card, field, select, table } from "../parts.js";
import { alertsCard } from "../review/alerts.js";
import { currencySign, moneyBeside, number, percent } from "../words.js";
import { costsOf, goodsFigures, isUsed, staffFigures, sum } from "./figures.js";
import { downloads } from "./downloads.js";
import { headlines } from "./headlines.js";
import { workloadCard } from "./workload.js";

const { blue, orange, green, red, sky, purple, yellow, grey, ink } = COLOURS;
const CLASS_COLOURS = [blue, sky, green, yellow, purple, orange, grey, red, ink, "#b9dcf2"];
// By a kind's place in the catalogue, so that it has one colour in every plan.
const COST_COLOURS = [blue, sky, ink, orange, green, purple, red, yellow, grey];
const MORE_COLOURS = ["#8c564b", "#b9dcf2", "#7b5ea7", "#a6d8a8", "#f4c7a1", "#8a8f2a"];

function costColour(name) {
  const colours = [...COST_COLOURS, ...MORE_COLOURS];
  return colours[catalogue.costs.findIndex((each) => each.name === name) % colours.length];
}

const ofGoods = (name, colour, values) => ({ name: labelIn(PRODUCTS, name), colour, values });
const used = (series) => series.filter((each) => isUsed(each.values));
const negated = (values) => values.map((value) => -value);
const none = (text) => h("p.none", text);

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

export const WITHOUT_MATERIALS = "Materials are left out; choose one to see it.";

function supplyCard(periods, { supply, omitsMaterials }, isShare) {
  const detail = supply.asWork
    ? "All families, counted by the work that they take."
    : isShare && isUsed(supply.overtime)
      ? "The plant's overtime is shared among families by the work that they take."
      : "Where the bars pass the line, stock builds up.";
  const made = supply.takesWork ? "Regular time" : labelIn(PRODUCTS, "produced");
  const bars = used([
    { name: made, colour: blue, values: supply.regular },
    { name: "Overtime", colour: orange, values: supply.overtime },
    ofGoods("subcontracted", purple, supply.subcontracted),
    { name: fieldAt("/products/*/receipts").label, colour: sky, values: supply.receipts },
  ]);
  const demand = isUsed(supply.taken)
    ? "Demand, and use in other products"
    : fieldAt("/products/*/demand").label;
  const needed = supply.demand.map((units, at) => units + supply.taken[at]);
  const series = [...bars, { name: demand, colour: ink, values: needed, line: "solid" }];
  const chart = periodChart(
    "Production against demand, by period",
    periods,
    supply.asWork ? "Units of work" : "Units",
    series,
  );
  return card("Production against demand", omitsMaterials ? `${detail} ${WITHOUT_MATERIALS}` : detail, chart);
}

function stockCard(periods, goods) {
  const series = used([
    ofGoods("inventory", green, goods.inventory),
    ofGoods("backlog", red, negated(goods.backlog)),
    ofGoods("lost", ink, negated(goods.lost)),
    ofGoods("at_risk", orange, negated(goods.at_risk)),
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
    colour: CLASS_COLOURS[at % CLASS_COLOURS.length],
    values: workers,
  }));
  const idle = used([
    { name: "Of whom idle", colour: ink, values: staff.idle.map((count) => count || null), line: "solid" },
  ]);
  const changes = used([
    { name: labelIn("", "hired"), colour: sky, values: staff.hired },
    { name: labelIn(CLASSES, "fired"), colour: ink, values: negated(staff.fired) },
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
  const series = costsOf(plan).map(({ name, label, values }) => ({
    name: label,
    colour: costColour(name),
    values,
  }));
  if (!series.length) return card("Costs by kind", null, none("This plan costs nothing."));
  const money = moneyBeside(criteria.total_cost);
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
  const unit = currencySign() ? `Cost in ${currencySign()}` : "Cost";
  return [
    card("Costs by kind", null, table("Totals by kind", ["Kind", "", "Cost", "Share"], rows, 2)),
    card("Costs by period", null, periodChart("Costs by kind and period", periods, unit, series)),
  ];
}

export function glance(scenario, result, family, job) {
  const goods = goodsFigures(scenario, result, family);
  return [
    headlines(scenario, result),
    alertsCard(scenario, job),
    h("div.toolbar", familyChoice(scenario, family), downloads(scenario, job, false)),
    h(
      "div.pairs",
      supplyCard(result.periods, goods, scenario.products.length > 1),
      stockCard(result.periods, goods),
      result.plan.classes.length > 0 && staffCards(result),
      costCards(result),
    ),
    result.workload && workloadCard(scenario, result),
  ];
}
