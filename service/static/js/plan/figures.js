// A plan's figures by period, summed over classes and families.

import { catalogue, CLASSES, PRODUCTS, quantitiesOf } from "../catalogue.js";

export const sum = (values) => values.reduce((total, value) => total + value, 0);
export const isUsed = (values) => values.some((value) => Math.abs(value) > 1e-6);

/** The kinds that cost anything in this plan, each with its words. */
export const costsOf = (plan) =>
  catalogue.costs
    .map((kind) => ({ ...kind, values: plan.costs[kind.name] ?? [] }))
    .filter((each) => isUsed(each.values));

const summed = (periods, entries, pick) =>
  periods.map((_, at) => sum(entries.map((entry) => pick(entry, at))));
const namesOf = (holder) => quantitiesOf(holder).map(({ name }) => name);
const eachOf = (names, figure) => Object.fromEntries(names.map((name) => [name, figure(name)]));

export function staffFigures({ periods, plan }) {
  const over = (name) => summed(periods, plan.classes, (group, at) => group[name]?.[at] ?? 0);
  return { ...eachOf(namesOf(CLASSES), over), hired: plan.hired };
}

const overDepartments = (labor) => (labor instanceof Object ? sum(Object.values(labor)) : labor);

function familyFigures(product, planned, periods) {
  const work = overDepartments(product.labor_per_unit ?? 1);
  const onRoute = (route, index, at) => overDepartments(route.labor ?? 0) * planned.routes[index].started[at];
  return {
    ...planned,
    demand: product.demand ?? periods.map(() => 0),
    opening: [product.initial_inventory ?? 0, ...planned.inventory],
    work,
    workDone: planned.produced.map((made, at) =>
      product.routes ? sum(product.routes.map((route, index) => onRoute(route, index, at))) : made * work,
    ),
  };
}

/** Of one family, by its index, or else of all. */
export function goodsFigures(scenario, result, family) {
  const { periods, plan } = result;
  const all = plan.products.map((each, at) => familyFigures(scenario.products[at], each, periods));
  const chosen = all[family] ? [all[family]] : all;
  const inUnits = (name) => summed(periods, chosen, (each, at) => each[name]?.[at] ?? 0);
  const inWork = (name) => summed(periods, chosen, (each, at) => (each[name]?.[at] ?? 0) * each.work);
  // A family with routes has no one amount of work per unit.
  const takesWork =
    plan.classes.length > 0 && chosen.some((each) => each.work > 0) && !chosen.some((each) => each.routes);
  // Units of different families do not add up to a load on the plant; the work that they take does.
  const asWork = chosen.length > 1 && takesWork;
  const measured = asWork ? inWork : inUnits;
  const work = summed(periods, all, (each, at) => each.workDone[at]);
  const [{ overtime }, made] = [staffFigures(result), measured("produced")];
  const onOvertime = made.map((amount, at) =>
    takesWork && work[at] ? (amount * overtime[at]) / work[at] : 0,
  );
  return {
    ...eachOf(["demand", "opening", ...namesOf(PRODUCTS)], inUnits),
    late: summed(periods, chosen, (each, at) => Math.min(each.demand[at], each.backlog[at] + each.lost[at])),
    work,
    supply: {
      ...eachOf(["demand", ...namesOf(PRODUCTS)], measured),
      asWork,
      takesWork,
      regular: made.map((amount, at) => amount - onOvertime[at]),
      overtime: onOvertime,
    },
  };
}
