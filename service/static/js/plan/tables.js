// The plan as tables.

import { catalogue, CLASSES, fieldAt, PRODUCTS, quantitiesOf } from "../catalogue.js";
import { h } from "../dom.js";
import { hereWith } from "../navigation.js";
import { card, firstFew, periodTable, table } from "../parts.js";
import { amount, capital, criterion, currencySign, fine, number, signed } from "../words.js";
import { downloads } from "./downloads.js";
import { costsOf, goodsFigures, isUsed, staffFigures, sum } from "./figures.js";
import { familyChoice, WITHOUT_MATERIALS } from "./glance.js";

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

function goodsRows(goods) {
  return [
    rowOf(fieldAt("/products/*/demand"), goods.demand),
    ...used(flow("Used in other products", "units", goods.taken)),
    rowOf({ ...fieldAt("/products/*/initial_inventory"), level: true }, goods.opening),
    ...used(rowOf(fieldAt("/products/*/receipts"), goods.receipts)),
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

/** Short figures, so that a year fits across. */
function costsCard(result) {
  const rows = costRows(result);
  const { values } = rows.at(-1);
  const scale = Math.max(...values) >= 1e6 ? 1000 : 1;
  const decimals = sum(values) < 10_000 ? 2 : 0;
  const format = (value) =>
    value ? number(value / scale, Math.abs(value) < scale ? 2 : decimals, decimals) : "–";
  const unit = [scale > 1 && "thousands", currencySign()].filter(Boolean).join(" of ");
  return card("Costs", unit && `In ${unit}.`, periodTable("Costs by period", result.periods, rows, format));
}

function familiesCard(scenario, { plan }) {
  const quantities = quantitiesOf(PRODUCTS).filter(({ name }) => plan.products.some((each) => each[name]));
  const overall = ({ name, level: isLevel }, each) =>
    isLevel ? Math.max(...(each[name] ?? [0])) : sum(each[name] ?? []);
  const row = (each, at) => [
    h("a", { href: hereWith({ family: at }) }, each.name),
    ...[
      sum(scenario.products[at].demand ?? []),
      ...quantities.map((quantity) => overall(quantity, each)),
    ].map((value) => (value ? number(value, 0) : "–")),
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
  const [{ periods }, goods] = [result, goodsFigures(scenario, result, family)];
  const section = (title, detail, rows) =>
    card(title, detail, periodTable(`${title} by period`, periods, rows));
  return [
    h("div.toolbar", familyChoice(scenario, family), downloads(scenario, job)),
    section(
      "Production",
      goods.omitsMaterials ? WITHOUT_MATERIALS : scenario.products[family]?.name,
      goodsRows(goods),
    ),
    result.plan.classes.length > 0 && section("Workforce", null, staffRows(result)),
    otherParts(result.plan, family).map(([title, rows]) =>
      card(
        title,
        null,
        firstFew(rows, (shown) => periodTable(`${title} by period`, periods, shown), 25),
      ),
    ),
    costsCard(result),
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
  return periodTable("Changes by period", moved.periods, rows, (value, row) => {
    const decimals = row.some((each) => Math.abs(each) >= 10_000) ? 0 : 2;
    return signed(value, (size) => number(size, decimals, decimals));
  });
}
