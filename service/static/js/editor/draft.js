// The scenario that is being typed. What the form keeps for itself in it has a key that is in FORM_ONLY.

import { post } from "../api.js";
import { isLinear, isObject } from "../scenario.js";
import { givenFields } from "./places.js";

const SLOT = "mcapp.drafts";
const MOST_KEPT = 5;
const FIRST_HORIZON = 12;
const FORM_ONLY = ["~days", "~daily", "~workforce"];

export const newFamily = (periods) => ({ name: "", demand: Array(periods).fill(null) });
export const newWorkforce = () => ({ classes: [{ name: "Workers" }] });

export function nextMonth() {
  const today = new Date();
  return new Date(Date.UTC(today.getFullYear(), today.getMonth() + 1)).toISOString().slice(0, 7);
}

export const blankScenario = () => ({
  start: nextMonth(),
  products: [newFamily(FIRST_HORIZON)],
  workforce: newWorkforce(),
  rules: { whole_workers: true },
});

/** By the address that each was typed at, the newest last. */
const drafts = new Map(JSON.parse(sessionStorage.getItem(SLOT)));

export const keptDrafts = () => [...drafts].reverse();
export const keptDraft = (address) => drafts.get(address);

/** Tells whether the newest will survive a reload: the browser stores only a few megabytes. */
export function storeDrafts() {
  for (let count = Math.min(drafts.size, MOST_KEPT); count > 0; count--) {
    try {
      sessionStorage.setItem(SLOT, JSON.stringify([...drafts].slice(-count)));
      return true;
    } catch {
      // Try again without the oldest.
    }
  }
  sessionStorage.removeItem(SLOT);
  return drafts.size === 0;
}

export function keepDraft(address, scenario) {
  drafts.delete(address);
  drafts.set(address, scenario);
}

export function dropDraft(address) {
  drafts.delete(address);
  storeDrafts();
}

export function fitsTheForm(scenario) {
  if (!isObject(scenario) || isLinear(scenario)) return false;
  return [...givenFields(scenario)].every(({ holder, entry }) => {
    const value = holder[entry.name];
    if (entry.kind === "section") return isObject(value);
    if (entry.name === "demand") return Array.isArray(value);
    return entry.kind !== "list" || (Array.isArray(value) && value.every(isObject));
  });
}

/** Gives the form a row to type in wherever one is required. */
export function withRows(scenario) {
  if (!scenario.products?.length) scenario.products = [{ name: "" }];
  for (const each of scenario.products) if (!each.demand?.length) delete each.demand;
  if (!scenario.products.some((each) => each.demand)) {
    scenario.products[0].demand = Array(FIRST_HORIZON).fill(null);
  }
  if (scenario.workforce && !scenario.workforce.classes?.length) scenario.workforce.classes = [{}];
  return scenario;
}

/** As the service takes it. */
export const finished = (scenario) =>
  JSON.parse(JSON.stringify(scenario, (key, value) => (FORM_ONLY.includes(key) ? undefined : value)));

/** The service reads the bytes, since it knows their encodings and notices repeated keys. */
export function postFiles(path, parts) {
  const files = new FormData();
  for (const [name, part] of Object.entries(parts)) {
    if (part) files.append(name, part instanceof Blob ? part : new Blob([JSON.stringify(part)]));
  }
  return post(path, files);
}
