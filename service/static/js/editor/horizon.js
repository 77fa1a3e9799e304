// Changing which periods are planned, without losing a figure or moving it to another date.

import { byPeriod, horizonOf, isObject, keysFor, periodsFrom, periodsOf } from "../scenario.js";
import { put, varyingValues } from "./places.js";

export const MOST_PERIODS = 160;

/** What a shorter horizon cut off each list. It comes back if the horizon grows again. */
const cutOff = new WeakMap();

/** An order or a decision belongs to its period, while a cost or a capacity goes on. */
const isOneOff = ({ name, lever }) =>
  ["demand", "receipts", "production_min", "production_max", "sales_min"].includes(name) ||
  lever?.direction === 0;

const periodLists = (scenario) =>
  [...varyingValues(scenario)].filter(({ within, key }) => Array.isArray(within[key]));

const followsCalendar = (holder, { name }) => holder["~daily"] && ["productivity", "capacity"].includes(name);

/** Says what the periods that are `added` were given, and what they lack: a blank capacity is no limit. */
function assumed(scenario, repeated, added) {
  const lacks = ({ within, key, entry }) =>
    isObject(within[key]) && !isOneOff(entry) && byPeriod(within[key], added).includes(null);
  const lacking = new Set(
    [...varyingValues(scenario)].filter(lacks).map(({ entry }) => entry.label.toLowerCase()),
  );
  const remarks = [
    repeated.size > 0 &&
      `Check the new periods of these, which repeat earlier ones: ${[...repeated].join(", ")}.`,
    lacking.size > 0 && `Some new periods have no figure for: ${[...lacking].join(", ")}.`,
  ];
  return remarks.filter(Boolean).join(" ");
}

export const bucketOf = (start) =>
  /^\d{4}-(\d\d|W\d\d|Q\d)$/.test(start) ? ({ W: "week", Q: "quarter" }[start[5]] ?? "month") : null;

/** The place of the same month or quarter of another year, or else of the nearest period. */
function standIn(label, before) {
  const sameSeason = before.findLastIndex((each) => each.includes("-") && each.slice(4) === label.slice(4));
  return sameSeason >= 0 ? sameSeason : label < before[0] && label.includes("-") ? 0 : before.length - 1;
}

/** Returns a remark on what had to be assumed, if anything had. */
export function setHorizon(scenario, count) {
  const known = horizonOf(scenario.products);
  const [labels, repeated] = [periodsFrom(scenario.start, count), new Set()];
  for (const { within, key, entry } of periodLists(scenario)) {
    const list = within[key];
    list.push(...(cutOff.get(list) ?? []));
    const before = labels.slice(0, list.length);
    for (const label of labels.slice(list.length)) {
      list.push(isOneOff(entry) ? null : (list[standIn(label, before)] ?? null));
      if (list.at(-1) !== null && !followsCalendar(within, entry)) repeated.add(entry.label.toLowerCase());
    }
    cutOff.set(list, list.splice(count));
  }
  return assumed(scenario, repeated, labels.slice(known));
}

/** Each figure stays with its date. One that is left outside is kept under its label, but for demand. */
export function moveHorizon(scenario, start, count) {
  const hasDates = bucketOf(scenario.start) === bucketOf(start);
  if (!hasDates || start === scenario.start) {
    scenario.start = start;
    if (bucketOf(start)) scenario.bucket = bucketOf(start);
    return setHorizon(scenario, count);
  }
  const [before, after, repeated] = [periodsOf(scenario), periodsFrom(start, count), new Set()];
  for (const { within, key, entry } of periodLists(scenario)) {
    const list = within[key];
    const moved = after.map((label) => {
      if (before.includes(label)) return list[before.indexOf(label)] ?? null;
      const value = isOneOff(entry) ? null : (list[standIn(label, before)] ?? null);
      if (value !== null && !followsCalendar(within, entry)) repeated.add(entry.label.toLowerCase());
      return value;
    });
    const left = before.map((label, at) => [label, list[at]]).filter(([label]) => !after.includes(label));
    const all = [...left, ...after.map((label, at) => [label, moved[at]])];
    const keyed = Object.fromEntries(all.filter(([, value]) => value != null).sort());
    put(within, key, entry.name === "demand" || left.every(([, value]) => value == null) ? moved : keyed);
  }
  scenario.start = start;
  return assumed(
    scenario,
    repeated,
    after.filter((label) => !before.includes(label)),
  );
}

/** Makes room for `labels`, which are periods of the scenario's kind. Those too far off get none. */
export function reach(scenario, labels) {
  const all = [...periodsOf(scenario), ...labels].sort();
  const count = periodsFrom(all[0], MOST_PERIODS).indexOf(all.at(-1)) + 1;
  return count > horizonOf(scenario.products) && moveHorizon(scenario, all[0], count);
}

/** The same figures, keyed so that they hold in other years too. A later year keeps what differs. */
export function repeatedYearly(values, labels) {
  const keyed = {};
  labels.forEach((label, at) => {
    const season = keysFor(label)[1];
    const isEverBlank = labels.some((each, other) => keysFor(each)[1] === season && values[other] == null);
    if (values[at] == null) return;
    if (!isEverBlank) keyed[season] ??= values[at];
    if (keyed[season] !== values[at]) keyed[label] = values[at];
  });
  return keyed;
}
