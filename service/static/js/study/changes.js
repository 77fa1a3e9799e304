// How a criterion differs between two plans.

import { h } from "../dom.js";
import { isMoreBetter } from "../scenario.js";
import { amount, isMoney, moneyBeside, signed } from "../words.js";

/** Less than this share of a figure is the solver's rounding. */
const NOISE = 1e-9;

const CENTS_MATTER_BELOW = 100;

/** A figure of a plan with these `criteria`. Where the plan runs to millions, cents are left out. */
export const amountIn = (criteria, name, value = criteria[name]) =>
  isMoney(name) && !(value && Math.abs(value) < CENTS_MATTER_BELOW)
    ? moneyBeside(Math.max(criteria.total_cost ?? 0, Math.abs(value)))(value)
    : amount(name, value);

/** Such as "1,200 less" or "3 fewer". */
export function changeInWords(criteria, name, change) {
  const direction = change > 0 ? "more" : isMoney(name) ? "less" : "fewer";
  return `${amountIn(criteria, name, Math.abs(change))} ${direction}`;
}

export function changeOf(name, before, after) {
  const change = after[name] - before[name];
  return Math.abs(change) > NOISE * Math.max(1000, Math.abs(before[name])) ? change : 0;
}

export const isBetter = (scenario, name, change) => change > 0 === isMoreBetter(scenario, name);

/** Such as a green "−1,200", or null where nothing shows. */
export function changeMark(scenario, name, before, after, tag = "span") {
  const change = changeOf(name, before, after);
  const text = signed(change, (size) => amountIn(after, name, size));
  return text === "–" ? null : h(`${tag}.${isBetter(scenario, name, change) ? "better" : "worse"}`, text);
}
