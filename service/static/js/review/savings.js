// A result's prices, gathered by the goal or limit that they belong to, and ranked.

import { fieldAt } from "../catalogue.js";
import { isLinear, isMoreBetter, stepsOf, valueAt } from "../scenario.js";
import { capital, isMoney } from "../words.js";

const LOWEST_SERVICE_LEVEL = 0.5;
// In the last period these ask for stock that no later demand draws on.
const STOCK_FLOORS = ["inventory_min", "inventory_cover", "service_level"];

const withoutPeriod = (path) => path.replace(/\/\d+$/, "");

/** A modest, round step, for a lever whose price names no end. */
export function oneStepLooser(scenario, result, path) {
  const [value, [section, name]] = [valueAt(scenario, path) ?? 0, stepsOf(path)];
  const field = isLinear(scenario) ? null : fieldAt(withoutPeriod(path));
  const size =
    section === "goals" && isMoney(name) && !isLinear(scenario)
      ? 0.001 * result.criteria.total_cost
      : 0.05 * Math.abs(value);
  const step = Math.max(field?.lever?.step ?? 1, Number(size.toPrecision(1)));
  const [up, down] = [value + step, value - step].map((each) => Number(each.toPrecision(15)));
  if (section === "goals") return isMoreBetter(scenario, name) ? down : up;
  if (isLinear(scenario)) return path.endsWith("/min") ? down : up;
  const lowest = field?.name === "service_level" ? LOWEST_SERVICE_LEVEL : 0;
  return field?.lever?.direction < 0 ? Math.max(lowest, down) : up;
}

/** `worth` is promised, unless the price is marginal: then it only ranks. */
function offerOf(scenario, result, price) {
  const { path, label, marginal, up_to: end, gain, value } = price;
  const to = (marginal ? null : end) ?? oneStepLooser(scenario, result, path);
  const isGoal = path.startsWith("/goals/");
  const lever = isGoal || isLinear(scenario) ? path : withoutPeriod(path);
  const at = lever === path ? null : Number(stepsOf(path).at(-1));
  const field = isGoal || isLinear(scenario) ? null : fieldAt(lever);
  const isAtEnd =
    field?.name.startsWith("ending_") ||
    (STOCK_FLOORS.includes(field?.name) && at === result.periods.length - 1);
  return {
    ...price,
    to,
    at,
    lever,
    worth: gain * Math.abs(to - value),
    title: capital(at === null ? label : label.slice(0, label.lastIndexOf(","))),
    kind: isGoal ? "Goals" : (field?.label ?? "Limits"),
    section: isGoal ? "goals" : isAtEnd ? "end" : "limits",
  };
}

/** Prices do not add up, so a lever ranks by its `best` period. `offers` has all of them, in the order of time. */
export function savingsOf(scenario, result) {
  const offers = result.prices.map((price) => offerOf(scenario, result, price));
  return [...Map.groupBy(offers, ({ section, lever }) => section + lever).values()]
    .map((group) => ({
      offers: group.toSorted((a, b) => a.at - b.at),
      best: group.reduce((best, each) => (each.worth > best.worth ? each : best)),
    }))
    .sort((a, b) => b.best.worth - a.best.worth);
}
