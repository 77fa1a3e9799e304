// Ways to mend an impossible plan. `mend({name, set, isRepair})` plans again with new values by pointer.

import { h } from "../dom.js";
import { numberInput } from "../grid.js";
import { action, card, field, firstFew } from "../parts.js";
import { isLinear, periodsOf, stepsOf } from "../scenario.js";
import { period } from "../words.js";
import { groupBy, levelsOf, partsOf } from "./places.js";
import { folded } from "./reasons.js";
import { isGoal } from "./trials.js";

const CAPACITY =
  /^\/(resources|limits\/(hire|overtime|workforce_max))\b|\/(hire_max|workers_max|production_max|max)\b/;
// First guesses at a cost, as shares of what a unit costs to make. The user sees them, and can type over them.
const GUESSES = { subcontract_cost: 1.5, backlog_cost: 0.1 };

function mean(value) {
  const numbers = (value instanceof Object ? Object.values(value) : [value]).filter((each) => each != null);
  return numbers.reduce((total, each) => total + each / numbers.length, 0);
}

function costToMake(scenario, product, seen = []) {
  const { wage, productivity } = scenario.workforce?.classes.at(-1) ?? {};
  const ofWork = (work) =>
    mean(productivity)
      ? (Object.values(work instanceof Object ? work : [work]).reduce((a, b) => a + b, 0) * mean(wage)) /
        mean(productivity)
      : 0;
  if (!product.routes) return mean(product.unit_cost) + ofWork(product.labor_per_unit ?? 1);
  const [route = {}] = product.routes;
  const inputs = scenario.products.filter(
    (each) => Object.hasOwn(route.inputs ?? {}, each.name) && !seen.includes(each),
  );
  const ofInput = (each) => route.inputs[each.name] * costToMake(scenario, each, [...seen, product]);
  return (
    mean(route.unit_cost) +
    ofWork(route.labor ?? 0) +
    inputs.reduce((total, each) => total + ofInput(each), 0)
  );
}

/** Each family that falls short: its pointer, and the units by period. */
export function shortFamilies(scenario, shortfall) {
  const periods = periodsOf(scenario);
  return groupBy(shortfall, ({ product }) => product).map((entries) => {
    const at = scenario.products.findIndex(({ name }) => name === entries[0].product);
    const units = periods.map((label) => entries.find((entry) => entry.period === label)?.units ?? 0);
    return { product: scenario.products[at], path: `/products/${at}`, units };
  });
}

/** A choice that opens an option by giving it a cost, in the periods that have none. */
function costedChoice(scenario, families, name, { title, detail, label, button, also = {} }, mend) {
  const closed = families.filter(({ path }) => levelsOf(scenario, `${path}/${name}`).includes(null));
  if (!closed.length && !Object.keys(also).length) return null;
  const guess = ({ product }) =>
    mean(product[name]) ||
    Number((GUESSES[name] * (costToMake(scenario, product) || mean(product.price)) || 1).toPrecision(2));
  const costs = new Map(closed.map((family) => [family, guess(family)]));
  const input = (family) =>
    field(
      `${label}: ${family.product.name}`,
      numberInput(`${family.path}/${name}`, costs.get(family), (cost) => costs.set(family, cost)),
    );
  const take = () => {
    const set = { ...also };
    for (const [{ path, product }, cost] of costs) {
      if (typeof cost !== "number" || cost < 0) throw new Error(`${product.name} needs a cost of 0 or more.`);
      const levels = levelsOf(scenario, `${path}/${name}`);
      set[`${path}/${name}`] = product[name] == null ? cost : levels.map((level) => level ?? cost);
    }
    return mend({ name: title, set });
  };
  return card(
    title,
    detail + (closed.length ? " The costs are guesses: type your own." : ""),
    firstFew(closed, (few) => h("div.costs", few.map(input)), 4),
    h("div.actions", action(button, take)),
  );
}

/** New values for a per-period field of the families, moved by their shortfall in the periods that have one. */
function movedByShortfall(scenario, families, name, move) {
  const edits = families.flatMap(({ path, units }) =>
    levelsOf(scenario, `${path}/${name}`).flatMap((level, at) =>
      level !== null && units[at] ? [[`${path}/${name}/${at}`, move(level, units[at])]] : [],
    ),
  );
  return Object.fromEntries(edits);
}

function repairChoice(scenario, { repair, repair_steps: steps }, automatic, mend) {
  if (!repair)
    return card("No change of limits was found", "Loosen one of the reasons below, or allow more time.");
  const isAutomatic = ({ path }) => isGoal(path) && automatic.includes(stepsOf(path)[1]);
  const own = steps.filter((step) => !isAutomatic(step));
  const any = (test) => !isLinear(scenario) && own.some(({ path }) => test(path));
  const [title, button] = any((path) => partsOf(path).field?.name === "demand")
    ? ["Less demand", "Plan for less demand"]
    : any((path) => CAPACITY.test(path))
      ? ["More capacity", "Add this capacity"]
      : own.every(({ path }) => isGoal(path))
        ? ["Looser goals", "Loosen the goals"]
        : ["Looser limits", "Loosen the limits"];
  return card(
    title,
    "The smallest change that gives a plan." +
      (any((path) => path.startsWith("/resources")) ? " What the capacity itself costs is not counted." : ""),
    folded(scenario, own.length ? own : steps),
    own.length > 0 &&
      own.length < steps.length &&
      h("p.muted", "The study's goals give way as far as they must."),
    h(
      "div.actions",
      action(button, () => mend({ name: title, set: repair, isRepair: true })),
    ),
  );
}

/** Once waiting within the horizon can do no more, what is still short is owed when it ends. */
function lateDelivery(scenario, families) {
  const canWait = ({ path, units }) =>
    levelsOf(scenario, `${path}/backlog_cost`).includes(null) && units.slice(0, -1).some(Boolean);
  const words = { title: "Late delivery", label: "Cost of a unit a period late" };
  if (families.some(canWait))
    return {
      ...words,
      detail: "Customers wait. If later periods cannot catch up with it all, you are told what is left.",
      button: "Deliver late",
    };
  const owed = ({ path, product, units }) => [
    `${path}/ending_backlog_max`,
    units.reduce((total, each) => total + each, product.ending_backlog_max ?? 0),
  ];
  const last = period(periodsOf(scenario).at(-1));
  return {
    ...words,
    detail: `The plant cannot catch up by ${last}, so these units are still owed then. Making them is not in the plan's cost.`,
    button: `Deliver after ${last}`,
    also: Object.fromEntries(families.map(owed)),
  };
}

export function remedies(scenario, result, automatic, mend) {
  const repair = repairChoice(scenario, result, automatic, mend);
  if (!result.shortfall?.length) return repair;
  const families = shortFamilies(scenario, result.shortfall);
  const bought = {
    title: "Buying in",
    detail: "A supplier makes up what the plant cannot.",
    label: "Cost of a unit bought in",
    button: "Buy in",
    also: movedByShortfall(scenario, families, "subcontract_max", (most, units) => most + units),
  };
  return [
    repair,
    costedChoice(scenario, families, "backlog_cost", lateDelivery(scenario, families), mend),
    costedChoice(scenario, families, "subcontract_cost", bought, mend),
  ];
}
