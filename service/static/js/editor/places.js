// Places in a draft, by JSON Pointer. A value is taken as it stands: nothing is spread over periods here.

import { fieldsOf } from "../catalogue.js";
import { byPeriod, isObject, pointer, stepsOf } from "../scenario.js";

const member = (holder, step) =>
  holder instanceof Object && Object.hasOwn(holder, step) ? holder[step] : undefined;

export const read = (scenario, path) => stepsOf(path).reduce(member, scenario) ?? null;

/** Any text can be a key, `__proto__` too. */
export const put = (holder, key, value) =>
  Object.defineProperty(holder, key, { value, writable: true, enumerable: true, configurable: true });

/** Null removes a field, and with it an object that is left empty. In a list it is a blank. */
export function write(holder, path, value) {
  const [step] = stepsOf(path);
  const rest = path.replace(/^\/[^/]*/, "");
  if (rest) {
    const inner = member(holder, step) instanceof Object ? holder[step] : {};
    write(inner, rest, value);
    value = Object.keys(inner).length || Array.isArray(holder) ? inner : null;
  }
  if (value === null && !Array.isArray(holder)) delete holder[step];
  else put(holder, step, value);
}

/** One period of a per-period value: by position in a list, and by label in an object. */
export function setPeriod(scenario, path, labels, at, figure) {
  const value = read(scenario, path);
  if (isObject(value)) return write(value, pointer(labels[at]), figure);
  const list = Array.isArray(value) ? value : byPeriod(value, labels);
  while (list.length < labels.length) list.push(null);
  list[at] = figure;
  return write(scenario, path, list);
}

/** Each field that has a value, as {holder, entry}: sections and the entries of lists are gone into. */
export function* givenFields(holder, path = "") {
  for (const entry of fieldsOf(path)) {
    const value = holder[entry.name];
    if (value == null) continue;
    yield { holder, entry };
    if (entry.kind === "section" && isObject(value)) yield* givenFields(value, entry.path);
    if (entry.kind !== "list" || !Array.isArray(value)) continue;
    for (const each of value.filter(isObject)) yield* givenFields(each, `${entry.path}/*`);
  }
}

/** Each value that varies by period, as {within, key, entry}. */
export function* varyingValues(scenario) {
  for (const { holder, entry } of givenFields(scenario)) {
    if (!entry.per_period) continue;
    const value = holder[entry.name];
    const keys = entry.kind === "map" && isObject(value) ? Object.keys(value) : null;
    for (const [within, key] of keys?.map((each) => [value, each]) ?? [[holder, entry.name]]) {
      if (within[key] instanceof Object) yield { within, key, entry };
    }
  }
}
