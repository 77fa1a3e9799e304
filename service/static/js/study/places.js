// Where in a scenario each field of the catalogue stands, and whose it is.

import { catalogue } from "../catalogue.js";
import { byPeriod, periodsOf, stepsOf, valueAt } from "../scenario.js";
import { counted, listed, period } from "../words.js";

const SECTIONS = ["limits", "fixed"];

const nameOf = (entry, at) =>
  entry.name ?? (entry.to ? `${entry.from} to ${entry.to}` : `${entry.on} ${at + 1}`);

/** Each {path, owner, family, holder} of a field, with a value or without. */
export function placesOf(scenario, field) {
  const steps = stepsOf(field.path);
  if (SECTIONS.includes(steps[0]) && !scenario.workforce) return [];
  let places = [{ path: "", holder: scenario }];
  for (const step of steps.slice(0, -1)) {
    places = places.flatMap(({ path, holder, owner, family }) => {
      if (step !== "*") {
        const inner = holder[step] ?? (SECTIONS.includes(step) ? {} : null);
        return inner ? [{ path: `${path}/${step}`, holder: inner, owner, family }] : [];
      }
      return holder.map((entry, at) => ({
        path: `${path}/${at}`,
        holder: entry,
        owner: owner ? `${owner} by ${nameOf(entry, at)}` : nameOf(entry, at),
        family: path === "/products" ? at : family,
      }));
    });
  }
  return places.map((place) => ({ ...place, field, path: `${place.path}/${field.name}` }));
}

export const hasValue = ({ holder, field }) => holder[field.name] != null;

/** For a pointer such as /products/3/demand/0: its field, the pointer without the period, and the period. */
export function partsOf(path) {
  const [, whole, at] = path.match(/^(.*?)(?:\/(\d+))?$/s);
  const general = whole.replace(/\/(\d+|\*)(?=\/)/g, "/*");
  return { field: catalogue.fields.find((each) => each.path === general), whole, at: at && Number(at) };
}

export const ownerOf = (scenario, path) => {
  const { field, whole } = partsOf(path);
  return field && placesOf(scenario, field).find((place) => place.path === whole)?.owner;
};

export const levelsOf = (scenario, path) => byPeriod(valueAt(scenario, path), periodsOf(scenario));

/** "Jan to Mar 2027 and Jun 2027" for the indexes 0, 1, 2 and 5. */
export function periodsInWords(labels, indexes) {
  const sorted = [...new Set(indexes)].sort((a, b) => a - b);
  if (sorted.length === labels.length && labels.length > 1) return "every period";
  const [firsts, lasts] = [-1, 1].map((side) => sorted.filter((at) => !sorted.includes(at + side)));
  if (firsts.length > 3) return counted(sorted.length, "period");
  const run = (first, at) =>
    [...new Set([first, lasts[at]])]
      .map((each) => period(labels[each]))
      .join(" to ")
      .replace(/ (\d{4})(?= to \w+ \1$)/, "");
  return listed(firsts.map(run));
}

export function groupBy(items, keyOf) {
  const groups = new Map();
  for (const item of items) {
    const key = keyOf(item);
    if (!groups.has(key)) groups.set(key, []);
    groups.get(key).push(item);
  }
  return [...groups.values()];
}

/** What several pointers into one field stand for: "Demand for Pumps and Valves in Mar 2027". */
export function placesInWords(scenario, paths) {
  const parts = paths.map(partsOf);
  const { field } = parts[0];
  const wholes = new Set(parts.map(({ whole }) => whole));
  const all = placesOf(scenario, field);
  const owners = all.filter(({ path, owner }) => owner && wholes.has(path)).map(({ owner }) => owner);
  const isAll = owners.length > 3 && owners.length === all.length;
  const whose = isAll ? `all ${owners.length} ${kindOf(field)}` : listed(owners);
  const dated = parts.every(({ at }) => at != null);
  const when = dated
    ? ` in ${periodsInWords(
        periodsOf(scenario),
        parts.map(({ at }) => at),
      )}`
    : "";
  const what = field.lever?.label ?? `${field.label.toLowerCase()} for {}`;
  return (whose ? what.replace("{}", () => whose) : what.replace(/ \w+ \{\}/, "")) + when;
}

/** What the owners of a field are called: "products", "worker classes". */
export function kindOf({ path }) {
  const list = path.slice(0, path.lastIndexOf("/*"));
  return list === "/products"
    ? "families"
    : catalogue.fields.find((each) => each.path === list)?.label.toLowerCase();
}
