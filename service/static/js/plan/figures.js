// A plan's figures by period, summed over classes and families.

import { catalogue, CLASSES, PRODUCTS, quantitiesOf } from "../catalogue.js";
import { byPeriod } from "../scenario.js";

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

/** By name, what other products' routes take from each one's stock. */
function inputsTaken({ products }, { periods, plan }) {
  const taken = new Map();
  for (const [family, { routes = [] }] of products.entries()) {
    for (const [index, { inputs = {} }] of routes.entries()) {
      const { started } = plan.products[family].routes[index];
      for (const [name, each] of Object.entries(inputs)) {
        const before = taken.get(name);
        taken.set(
          name,
          periods.map((_, at) => (before?.[at] ?? 0) + each * started[at]),
        );
      }
    }
  }
  return taken;
}

function familyFigures(product, planned, periods, taken) {
  const work = overDepartments(product.labor_per_unit ?? 1);
  const onRoute = (route, index, at) => overDepartments(route.labor ?? 0) * planned.routes[index].started[at];
  return {
    ...planned,
    demand: product.demand ?? periods.map(() => 0),
    receipts: byPeriod(product.receipts, periods),
    taken,
    opening: [product.initial_inventory ?? 0, ...planned.inventory],
    work,
    workDone: planned.produced.map((made, at) =>
      product.routes ? sum(product.routes.map((route, index) => onRoute(route, index, at))) : made * work,
    ),
  };
}

export function everyFamily(scenario, result) {
  const taken = inputsTaken(scenario, result);
  return result.plan.products.map((each, at) =>
    familyFigures(scenario.products[at], each, result.periods, taken.get(each.name)),
  );
}

/** The share of demand that is not late, lost, or expected to be short by surprise. */
export function fillRate({ products }, { criteria, plan }) {
  const demand = sum(products.map((each) => sum(each.demand ?? [])));
  const short =
    criteria.expected_shortage ?? sum(plan.products.map((each) => sum(each.backlog) + sum(each.lost)));
  return demand ? Math.max(0, 1 - short / demand) : 1;
}

/** Of one family, by its index, or else of all but materials, which would be counted again in what they go into. */
export function goodsFigures(scenario, result, family) {
  const { periods, plan } = result;
  const all = everyFamily(scenario, result);
  const chosen = all[family] ? [all[family]] : all.filter((each) => !each.taken || isUsed(each.demand));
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
    ...eachOf(["demand", "taken", "receipts", "opening", ...namesOf(PRODUCTS)], inUnits),
    omitsMaterials: !all[family] && chosen.length < all.length,
    work,
    supply: {
      ...eachOf(["demand", "taken", "receipts", ...namesOf(PRODUCTS)], measured),
      asWork,
      takesWork,
      regular: made.map((amount, at) => amount - onOvertime[at]),
      overtime: onOvertime,
    },
  };
}
