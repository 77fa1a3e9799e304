// The scenario that is being typed. Whatever the form does not show stays in it untouched.

import { post } from "../api.js";
import { isObject } from "../scenario.js";

const SLOT = "mcapp.draft";

export const newFamily = (periods) => ({ name: "", demand: Array(periods).fill(null) });

export function blankScenario() {
  const today = new Date();
  const start = new Date(Date.UTC(today.getFullYear(), today.getMonth() + 1)).toISOString().slice(0, 7);
  return { start, products: [newFamily(6)], workforce: { classes: [{ name: "Workers" }] } };
}

/** A draft belongs to the address that it was typed at, and survives a reload there. */
export function keptDraft(address) {
  const kept = JSON.parse(sessionStorage.getItem(SLOT));
  return kept?.address === address ? kept.scenario : null;
}

export const dropDraft = () => sessionStorage.removeItem(SLOT);

export function keepDraft(address, scenario) {
  try {
    sessionStorage.setItem(SLOT, JSON.stringify({ address, scenario }));
  } catch {
    // It is larger than the browser stores; an older draft must not come back in its place.
    dropDraft();
  }
}

const isListOfObjects = (value) => Array.isArray(value) && value.length > 0 && value.every(isObject);

export const fitsTheForm = (scenario) =>
  isListOfObjects(scenario?.products) &&
  scenario.products.every((each) => Array.isArray(each.demand) && each.demand.length > 0) &&
  isListOfObjects(scenario.workforce?.classes) &&
  ["resources", "tiers"].every((part) => scenario[part] == null || scenario[part].every?.(isObject));

/** The service reads the bytes, since it knows their encodings and notices repeated keys. */
export function readFiles(scenario, forecast, query = "") {
  const files = new FormData();
  files.append("scenario", scenario instanceof Blob ? scenario : new Blob([JSON.stringify(scenario)]));
  if (forecast) files.append("forecast", forecast);
  return post(`/scenarios/read?${query}`, files);
}

/** Demand gains blank periods; any other list of periods repeats its last value. */
export function setHorizon(holder, count) {
  for (const [name, value] of Object.entries(holder)) {
    if (Array.isArray(value) && !["products", "classes", "resources", "tiers"].includes(name)) {
      holder[name] = Array.from({ length: count }, (_, at) =>
        at < value.length ? value[at] : name === "demand" ? null : value.at(-1),
      );
    } else if (value instanceof Object && name !== "options") {
      setHorizon(value, count);
    }
  }
}

/** Resources and tiers refer to a family by name. With null for a name, the family's entries go. */
export function followRenaming(scenario, before, after) {
  for (const { usage } of scenario.resources ?? []) {
    if (!isObject(usage) || !Object.hasOwn(usage, before) || before === after) continue;
    if (after !== null) usage[after] = usage[before];
    delete usage[before];
  }
  if (!scenario.tiers) return;
  scenario.tiers = scenario.tiers.flatMap((tier) =>
    tier.product !== before ? tier : after === null ? [] : { ...tier, product: after },
  );
}
