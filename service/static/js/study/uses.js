// What a plan uses of each limit.

import { stepsOf } from "../scenario.js";

const sum = (values) => values.reduce((total, value) => total + value, 0);

const OF_STAFF = {
  hire: "hired",
  fire: "fired",
  idle: "idle",
  overtime: "overtime",
  workforce_min: "workers",
  workforce_max: "workers",
};
const OF_ENTRIES = {
  subcontract_max: "subcontracted",
  inventory_min: "inventory",
  inventory_max: "inventory",
  ending_inventory_min: "inventory",
  ending_inventory_max: "inventory",
  ending_backlog_max: "backlog",
  production_min: "produced",
  production_max: "produced",
  min_lot: "started",
  hire_max: "hired",
  fixed_hire: "hired",
  fixed_fire: "fired",
  workers_min: "workers",
  workers_max: "workers",
  extra_capacity: "extra",
};

/** By period, for a pointer such as /resources/0/capacity; nothing where the plan has no such figure. */
export function usesOf(result, path) {
  const [plan, steps] = [result?.plan, stepsOf(path).filter((step) => step !== "workforce")];
  if (!plan) return undefined;
  const name = steps.pop();
  if (steps.length === 1) {
    if (name === "hire") return plan.hired;
    return result.periods.map((_, at) => sum(plan.classes.map((each) => each[OF_STAFF[name]][at])));
  }
  const entry = steps.reduce((holder, step) => holder?.[step], plan);
  if (name === "capacity") return entry?.used.map((used, at) => used - entry.extra[at]);
  return entry?.[OF_ENTRIES[name] ?? { routes: "started", moves: "workers" }[steps.at(-2)]];
}
