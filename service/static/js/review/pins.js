// A pin is a family's least and most production in one period, set to the same figure.
// Here it is {family, at, value}, by index; as an edit, a null value takes the pin out.

import { byPeriod, periodsOf, setAt, stepsOf } from "../scenario.js";
import { counted, fine, period } from "../words.js";

const BOUNDS = ["production_min", "production_max"];
const PIN_PATH = /^\/products\/\d+\/production_(min|max)\/\d+$/;

export const placeOf = ({ family, at }) => `${family} ${at}`;
export const isPin = ([least, most]) => least != null && least === most;

export function boundsAt(scenario, { family, at }) {
  const periods = periodsOf(scenario);
  return BOUNDS.map((bound) => byPeriod(scenario.products[family]?.[bound], periods)[at] ?? null);
}

export function pinsOf(scenario) {
  const periods = periodsOf(scenario);
  return scenario.products.flatMap((product, family) => {
    if (product.production_min == null) return [];
    const [least, most] = BOUNDS.map((bound) => byPeriod(product[bound], periods));
    return least.flatMap((value, at) => (isPin([value, most[at]]) ? [{ family, at, value }] : []));
  });
}

/** As a trial's `set` takes them. */
export const boundsAsEdits = ({ family, at }, values) =>
  Object.fromEntries(BOUNDS.map((bound, side) => [`/products/${family}/${bound}/${at}`, values[side]]));

export function withEdits(scenario, set) {
  const edited = structuredClone(scenario);
  for (const [path, value] of Object.entries(set)) setAt(edited, path, value);
  return edited;
}

export function onlyPins({ set, scale, add }) {
  const paths = Object.keys({ ...set, ...scale, ...add });
  const isPaired = (path) => BOUNDS.every((bound) => path.replace(/production_m../, bound) in set);
  return paths.length > 0 && paths.every((path) => PIN_PATH.test(path) && isPaired(path));
}

export const placeInWords = (scenario, { family, at }) =>
  `${scenario.products[family].name}, ${period(periodsOf(scenario)[at])}`;

/** What a trial's `set` did, if it only set or removed pins. */
export function pinsInWords(scenario, set) {
  if (!onlyPins({ set })) return null;
  const [paths, values] = [Object.keys(set), Object.values(set)];
  if (paths.length > 2) return `${counted(paths.length / 2, "pin")} changed`;
  const [, family, , at] = stepsOf(paths[0]);
  if (!scenario.products[family]) return null;
  return `${placeInWords(scenario, { family, at })} ${isPin(values) ? `pinned at ${fine(values[0])}` : "set free"}`;
}
