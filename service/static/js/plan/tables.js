// The plan as tables, and as files.

import { download, save } from "../api.js";
import { catalogue, CLASSES, fieldAt, PRODUCTS, quantitiesOf } from "../catalogue.js";
import { h } from "../dom.js";
import { hereWith } from "../navigation.js";
import { action, card, firstFew, periodTable, table } from "../parts.js";
import { amount, capital, criterion, fine, money, number, signed } from "../words.js";
import { costsOf, goodsFigures, isUsed, staffFigures, sum } from "./figures.js";
import { familyChoice } from "./glance.js";

const flow = (label, unit, values) => ({ label, unit, values, total: true });
const level = (label, unit, values) => ({ label, unit, values });
const used = (...rows) => rows.filter((row) => isUsed(row.values));
const rowOf = (quantity, values) => (quantity.level ? level : flow)(quantity.label, quantity.unit, values);
// Any other quantity appears only when it holds something.
const ALWAYS_SHOWN = ["workers", "hired", "fired", "idle", "overtime", "produced", "inventory"];
const isShown = ({ name }, figures) => ALWAYS_SHOWN.includes(name) || isUsed(figures[name]);

/** The headcount, then the plan's own sums over classes, then the rest. */
function staffQuantities() {
  const [own, [headcount, ...others]] = [quantitiesOf(""), quantitiesOf(CLASSES)];
  return [headcount, ...own, ...others.filter(({ name }) => !own.some((each) => each.name === name))];
}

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
    rowOf(fieldAt("/products/*/demand"), goods.demand),
    rowOf({ ...fieldAt("/products/*/initial_inventory"), level: true }, goods.opening),
    ...quantitiesOf(PRODUCTS)
      .filter((quantity) => isShown(quantity, goods))
      .map((quantity) => rowOf(quantity, goods[quantity.name])),
  ];
}

function staffRows(result) {
  const [staff, { classes }] = [staffFigures(result), result.plan];
  const ofClass = (quantity, each) => ({
    ...rowOf(quantity, each[quantity.name] ?? []),
    label: each.name,
    unit: `${quantity.label.toLowerCase()} in this class`,
  });
  return staffQuantities()
    .filter((quantity) => isShown(quantity, staff))
    .flatMap((quantity) => [
      rowOf(quantity, staff[quantity.name]),
      ...used(...(classes.length > 1 ? classes : []).map((each) => ofClass(quantity, each))),
    ]);
}

/** What lies within nested lists, such as products and their routes, with the names on the way. */
function members(holder, [list, ...deeper], names = []) {
  if (!list) return [[names.join(" / "), holder]];
  return (holder[list] ?? []).flatMap((each) =>
    members(each, deeper, [...names, each.name ?? `${each.from} to ${each.to}`]),
  );
}

/** A title and rows for each further list of the plan: routes, resources, moves. */
function otherParts(plan, family) {
  const shown = plan.products[family] ? { ...plan, products: [plan.products[family]] } : plan;
  const holders = new Set(catalogue.quantities.map(({ path }) => path.slice(0, path.lastIndexOf("/"))));
  return [...holders]
    .filter((holder) => !["", CLASSES, PRODUCTS].includes(holder))
    .map((holder) => {
      const lists = holder.split("/").filter((step) => step && step !== "*");
      const rows = members(shown, lists).flatMap(([name, member]) =>
        quantitiesOf(holder).map((quantity) => ({
          ...rowOf(quantity, member[quantity.name] ?? []),
          label: name,
          unit: quantity.label.toLowerCase(),
        })),
      );
      return [capital(lists.at(-1)), rows.filter((row) => isUsed(row.values))];
    })
    .filter(([, rows]) => rows.length);
}

function costRows({ periods, plan }) {
  const kinds = costsOf(plan).map(({ label, values }) => flow(label, null, values));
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
  const quantities = quantitiesOf(PRODUCTS).filter(({ name }) => plan.products.some((each) => each[name]));
  const overall = ({ name, level: isLevel }, each) =>
    isLevel ? Math.max(...(each[name] ?? [0])) : sum(each[name] ?? []);
  const row = (each, at) => [
    h("a", { href: hereWith({ family: at }) }, each.name),
    ...[sum(scenario.products[at].demand ?? []), ...quantities.map((quantity) => overall(quantity, each))].map(
      (value) => (value ? number(value, 0) : "–"),
    ),
  ];
  const columns = [
    "Family",
    fieldAt("/products/*/demand").label,
    ...quantities.map((each) => (each.level ? `Highest ${each.label.toLowerCase()}` : each.label)),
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
    result.plan.classes.length > 0 && section("Workforce", null, staffRows(result)),
    otherParts(result.plan, family).map(([title, rows]) =>
      card(
        title,
        null,
        firstFew(rows, (shown) => periodTable(`${title} by period`, periods, shown), 25),
      ),
    ),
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
    ...[...staffQuantities(), ...quantitiesOf(PRODUCTS)].map((each) => rowOf(each, moved[each.name] ?? [])),
    flow("Cost", null, moved.cost),
  ].filter(({ values }) => values.some((value) => Math.abs(value) >= 0.005));
  if (!rows.length) return h("p.none", "Nothing moved in the periods that the two plans share.");
  return periodTable("Changes by period", moved.periods, rows, (value) =>
    signed(value, (size) => number(size, 2, 2)),
  );
}
