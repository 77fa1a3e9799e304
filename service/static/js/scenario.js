// Reading and editing a scenario by JSON Pointer, where every per-period field counts as a list.

import { catalogue, fieldAt } from "./catalogue.js";
import { capital, inSentence, period } from "./words.js";

const DAY = 86_400_000;
const two = (count) => String(count).padStart(2, "0");

export const isLinear = (scenario) => scenario.kind === "linear";
export const isObject = (value) => value?.constructor === Object;
export const pointer = (...steps) =>
  steps.map((step) => `/${String(step).replaceAll("~", "~0").replaceAll("/", "~1")}`).join("");
export const stepsOf = (path) =>
  path
    .split("/")
    .slice(1)
    .map((step) => step.replaceAll("~1", "/").replaceAll("~0", "~"));

/** A week belongs to the year and month of its Thursday, and 4 January is always in week 1. */
function thursdayOf(year, week) {
  const fourth = new Date(Date.UTC(year, 0, 4));
  return new Date(+fourth + (7 * (week - 1) + 4 - (fourth.getUTCDay() || 7)) * DAY);
}

function weekLabel(year, week) {
  const thursday = thursdayOf(year, week);
  const itsYear = thursday.getUTCFullYear();
  return `${itsYear}-W${two(Math.floor((thursday - Date.UTC(itsYear, 0, 1)) / (7 * DAY)) + 1)}`;
}

/** A component has no demand of its own. */
export const horizonOf = (products) => products.find((each) => each.demand).demand.length;

export const periodsOf = ({ start, products }) => periodsFrom(start, horizonOf(products));

export function periodsFrom(start, length) {
  const [, year, mark, first] = String(start).match(/^(\d{4})-([WQ]?)(\d\d?)$/) ?? [];
  return Array.from({ length }, (_, offset) => {
    if (!year) return String(offset + 1);
    if (mark === "W") return weekLabel(+year, +first + offset);
    const [perYear, at] = [mark ? 4 : 12, first - 1 + offset];
    return `${+year + Math.floor(at / perYear)}-${mark ? `Q${(at % 4) + 1}` : two((at % 12) + 1)}`;
  });
}

export const MONTH_KEYS = "jan feb mar apr may jun jul aug sep oct nov dec".split(" ");

/** The keys of a per-period object that can speak for a period; the first that has a value does. */
export function keysFor(label) {
  const [, year, mark, part] = label.match(/^(\d{4})-([WQ]?)(\d\d?)$/) ?? [];
  if (!year) return [label, "default"];
  if (mark === "Q") return [label, `q${part}`, "default"];
  const month = mark ? thursdayOf(+year, +part).getUTCMonth() : part - 1;
  return [label, MONTH_KEYS[month], `q${Math.floor(month / 3) + 1}`, "default"];
}

export function byPeriod(value, periods) {
  if (Array.isArray(value)) return [...value];
  const keyed = (label) => value[keysFor(label).find((key) => value[key] != null)];
  return periods.map((label) => (isObject(value) ? keyed(label) : value) ?? null);
}

/** A number after a map, as in /resources/0/usage/1001, is a name. */
const isPeriodStep = (scenario, steps) =>
  !isLinear(scenario) &&
  /^\d+$/.test(steps.at(-1)) &&
  !["map", "list"].includes(fieldAt(pointer(...steps.slice(0, -1)))?.kind) &&
  steps.length > 1;
const member = (holder, step) => (holder != null && Object.hasOwn(holder, step) ? holder[step] : undefined);

export function valueAt(scenario, path) {
  const steps = stepsOf(path);
  const holder = steps.slice(0, -1).reduce(member, scenario);
  const needsSpreading = isPeriodStep(scenario, steps) && !Array.isArray(holder);
  return member(needsSpreading ? byPeriod(holder, periodsOf(scenario)) : holder, steps.at(-1)) ?? null;
}

/** In place. Null removes a field, and blanks a period. */
export function setAt(scenario, path, value) {
  const steps = stepsOf(path);
  if (steps.includes("__proto__") && steps.at(-1) !== "__proto__") return;
  if (isPeriodStep(scenario, steps)) {
    const field = pointer(...steps.slice(0, -1));
    const values = byPeriod(valueAt(scenario, field), periodsOf(scenario));
    values[steps.at(-1)] = value;
    setAt(scenario, field, values);
    return;
  }
  const within = (holder, step) =>
    member(holder, step) instanceof Object ? holder[step] : (holder[step] = {});
  const holder = steps.slice(0, -1).reduce(within, scenario);
  if (value === null) delete holder[steps.at(-1)];
  else holder[steps.at(-1)] = value;
}

/** The product, route, class, move or the like that a field belongs to. The only family goes unsaid. */
function ownerOf(scenario, steps) {
  const called = (step, at) => {
    const entry = /^\d+$/.test(step) && steps.slice(0, at + 1).reduce(member, scenario);
    if (!isObject(entry) || (steps[at - 1] === "products" && scenario.products.length === 1)) return null;
    if (entry.from) return `${entry.from} to ${entry.to}`;
    return entry.name || `${steps[at - 1].replace(/(?<=ss)es$|s$/, "")} ${+step + 1}`;
  };
  return steps.map(called).filter(Boolean).join(" by ");
}

/** "Hiring limit, Jan 2027" for /limits/hire/0. */
export function labelOf(scenario, path) {
  const steps = stepsOf(path);
  if (steps[0] === "goals" && steps[1]) return `Goal for ${inSentence(steps[1])}`;
  if (isLinear(scenario)) return capital(steps.slice(steps.length > 1 ? 1 : 0).join(" "));
  const when = isPeriodStep(scenario, steps) ? (periodsOf(scenario)[steps.at(-1)] ?? steps.at(-1)) : null;
  if (when) steps.pop();
  const key = fieldAt(pointer(...steps.slice(0, -1)))?.kind === "map" ? steps.pop() : null;
  const owner = ownerOf(scenario, steps);
  const {
    label = steps.at(-1).replaceAll("_", " "),
    lever,
    path: general,
  } = fieldAt(pointer(...steps)) ?? {};
  // A limit of the whole plant is called what the service's sentences call it.
  const field = (lever && !general.includes("*") ? lever.label : label) + (key ? ` (${key})` : "");
  return capital(field + (owner ? ` for ${owner}` : "") + (when ? `, ${period(when)}` : ""));
}

/** A linear problem's criteria are all minimized, whatever they are called. */
export const isMoreBetter = (scenario, name) =>
  !isLinear(scenario) && catalogue.criteria.some((each) => each.name === name && each.more_is_better);

/** Without those that the scenario leaves no way to incur. */
export function criteriaOf(scenario) {
  if (isLinear(scenario)) return Object.keys(scenario.criteria);
  const { products, workforce, resources = [], tiers = [], squares = [] } = scenario;
  const holders = [scenario, ...products, ...products.flatMap((each) => each.routes ?? []), ...resources];
  const values = (fields) => holders.flatMap((holder) => fields.map((field) => holder[field]));
  const anyHas = (...fields) => values(fields).some((value) => value != null);
  const isAbove0 = (value) => (value instanceof Object ? Object.values(value).some(isAbove0) : value > 0);
  const anyAbove0 = (...fields) => values(fields).some(isAbove0);
  const sells = anyHas("price") || anyAbove0("ending_value");
  const isUncertain = anyAbove0("forecast_error", "demand_sd");
  const possible = {
    profit: sells,
    revenue: sells,
    risk_cost: isUncertain,
    expected_shortage: isUncertain,
    subcontract_cost: anyHas("subcontract_cost"),
    shortage_cost: anyHas("backlog_cost", "lost_sale_cost"),
    production_cost:
      anyHas("unit_cost", "setup_cost", "extra_cost") ||
      [...tiers, ...squares].some(({ on }) => on.startsWith("output")),
  };
  const ofPeople = ["workforce_cost", "overtime_cost", "idle_workers", "workforce_change"];
  const applies = (name) => (ofPeople.includes(name) ? Boolean(workforce) : (possible[name] ?? true));
  return catalogue.criteria
    .map(({ name }) => name)
    .filter((name) => applies(name) || name === scenario.minimize);
}
