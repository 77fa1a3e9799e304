// Products, resources, classes and departments are referred to by name, so a new name has to be followed.

import { isObject } from "../scenario.js";
import { givenFields, put } from "./places.js";

const ENTRIES = {
  product: (scenario) => scenario.products,
  resource: (scenario) => scenario.resources ?? [],
  class: (scenario) => scenario.workforce?.classes ?? [],
};

export function namesOf(scenario, noun) {
  const names =
    noun === "department"
      ? ENTRIES.class(scenario).map((each) => each.department)
      : ENTRIES[noun](scenario).map((each) => each.name);
  return [...new Set(names.filter((name) => name != null && name !== "").map(String))];
}

const mentions = (scenario, noun) => [...givenFields(scenario)].filter(({ entry }) => entry.names === noun);
const hasKey = ({ holder, entry }, name) =>
  isObject(holder[entry.name]) && Object.hasOwn(holder[entry.name], name);

/** With null for `after`, what was said of the name goes. */
export function followRenaming(scenario, noun, before, after) {
  const gone = new Set();
  for (const mention of mentions(scenario, noun)) {
    const { holder, entry } = mention;
    if (entry.kind === "text" && String(holder[entry.name]) === before) {
      if (after === null) gone.add(holder);
      else holder[entry.name] = after;
    } else if (hasKey(mention, before)) {
      const map = holder[entry.name];
      if (after !== null) put(map, after, map[before]);
      delete map[before];
    }
  }
  for (const { holder, entry } of gone.size ? [...givenFields(scenario)] : []) {
    if (entry.kind === "list") holder[entry.name] = holder[entry.name].filter((each) => !gone.has(each));
  }
}

/** The name under which each entry is mentioned, while the one being typed is blank or another's. */
const mentionedAs = new WeakMap();

export const knownName = (holder) => mentionedAs.get(holder) ?? String(holder.name ?? "");

export function rename(scenario, noun, holder, name) {
  const before = knownName(holder);
  const others = ENTRIES[noun](scenario).filter((each) => each !== holder);
  const isTaken = (text) => others.some((each) => knownName(each) === text);
  const collides = mentions(scenario, noun).some((each) => hasKey(each, before) && hasKey(each, name));
  const isFree = name && !isTaken(name) && !collides;
  holder.name = name;
  if (isFree && before && before !== name && !isTaken(before)) followRenaming(scenario, noun, before, name);
  mentionedAs.set(holder, isFree ? name : before);
}

/** Work that was one number goes to the first department once there are several, and back again. */
export function settleWork(scenario) {
  const [first, second] = namesOf(scenario, "department");
  for (const { holder, entry } of mentions(scenario, "department")) {
    const work = holder[entry.name];
    if (second && !isObject(work)) holder[entry.name] = { [first]: work };
    if (!first && isObject(work) && Object.keys(work).length === 1)
      [holder[entry.name]] = Object.values(work);
  }
}

const workedAs = new WeakMap();

export function setDepartment(scenario, holder, name) {
  const before = workedAs.get(holder) ?? holder.department;
  const others = ENTRIES.class(scenario).filter((each) => each !== holder);
  const isShared = (text) => others.some((each) => each.department === text);
  const hasWork = (text) => mentions(scenario, "department").some((each) => hasKey(each, text));
  const carriesWork = before && !isShared(before) && hasWork(before);
  if (name) holder.department = name;
  else delete holder.department;
  const isFree = name && !isShared(name) && !hasWork(name);
  if (carriesWork && isFree) followRenaming(scenario, "department", before, name);
  workedAs.set(holder, carriesWork && !isFree ? before : name);
  settleWork(scenario);
}
