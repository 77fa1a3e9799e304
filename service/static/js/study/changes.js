// How a criterion differs between two plans.

import { h } from "../dom.js";
import { isMoreBetter } from "../scenario.js";
import { amount, signed } from "../words.js";

/** Less than this share of a figure is the solver's rounding. */
const NOISE = 1e-9;

export function changeOf(name, before, after) {
  const change = after[name] - before[name];
  return Math.abs(change) > NOISE * Math.max(1000, Math.abs(before[name])) ? change : 0;
}

export const isBetter = (scenario, name, change) => change > 0 === isMoreBetter(scenario, name);

/** Such as a green "−1,200", or null where nothing shows. */
export function changeMark(scenario, name, before, after, tag = "span") {
  const change = changeOf(name, before, after);
  const text = signed(change, (size) => amount(name, size));
  return text === "–" ? null : h(`${tag}.${isBetter(scenario, name, change) ? "better" : "worse"}`, text);
}
