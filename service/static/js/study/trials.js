// A study's tree of trials: what each inherits, and how to add one.

import { post } from "../api.js";
import { focusFirstFault, plainly, showFaults } from "../faults.js";
import { address, go, here } from "../navigation.js";
import { isLinear, labelOf, stepsOf } from "../scenario.js";
import { aimOf, fine, inSentence } from "../words.js";

// The cheapest plan sets no goal for these.
const WITHOUT_FIRST_GOAL = ["production_cost", "workforce_change"];

export const parentOf = (study, trial) => study.trials[trial.from - 1];

/** The nearest trial, this one included, that changed more than goals: those after it share its ideals. */
export function originOf(study, trial) {
  while (trial.from && Object.keys(trial.set).every((path) => path.startsWith("/goals")))
    trial = parentOf(study, trial);
  return trial;
}

/** The goals that a trial made from this one starts with. */
export function goalsAfter({ study, trial, scenario }) {
  if (!trial.criteria) return trial.goals ?? {};
  let isFirstPlan = true;
  for (let each = trial; isFirstPlan && each.from && !each.rebase; each = parentOf(study, each)) {
    isFirstPlan = !parentOf(study, each).criteria;
  }
  const becomesGoal = (name) =>
    name === aimOf(trial) || (isFirstPlan && (isLinear(scenario) || !WITHOUT_FIRST_GOAL.includes(name)));
  return {
    ...trial.goals,
    ...Object.fromEntries(Object.entries(trial.criteria).filter(([name]) => becomesGoal(name))),
  };
}

export function whatWasTried(study, trial, scenario) {
  if (!trial.from && isLinear(scenario)) return `Lowest ${aimOf(trial)}`;
  if (!trial.from) return aimOf(trial) === "profit" ? "The most profitable plan" : "The cheapest plan";
  const edits = Object.entries(trial.set);
  const edit = ([path, value]) =>
    `${labelOf(scenario, path)}: ${value === null ? "none" : typeof value === "number" ? fine(value) : "changed"}`;
  const onlyGoals = edits.every(([path]) => path.startsWith("/goals"));
  const setsEveryGoal = edits.length > 2 && Object.keys(trial.criteria ?? {}).length === edits.length;
  if (onlyGoals && setsEveryGoal) return "Taken from the trade-offs";
  const parts = [
    trial.rebase && "Start afresh",
    !trial.rebase &&
      aimOf(trial) !== aimOf(parentOf(study, trial)) &&
      `Improve ${inSentence(aimOf(trial))}`,
    ...(edits.length <= 2 ? edits.map(edit) : [onlyGoals ? "New goals" : `${edits.length} values changed`]),
  ];
  return parts.filter(Boolean).join(". ") || "The same again";
}

/** Adds a trial after the one on show, and turns to it. Wrong values are marked among the fields in `form`. */
export async function tryTrial({ study, trial }, request, form) {
  try {
    const made = await post(`/studies/${study.id}/trials`, { from: trial.number, ...request });
    go(address(`/studies/${study.id}`, { trial: made.number, family: here().query.family }));
  } catch (error) {
    if (!form || !error.faults?.length) throw error;
    const faults = error.faults.map(({ pointer, detail }) => ({
      pointer: stepsOf(pointer)[1] ?? "",
      detail,
    }));
    const unplaced = showFaults(form, faults);
    focusFirstFault(form);
    if (unplaced.length) throw new Error(unplaced.map((each) => plainly(each.detail)).join(" "));
  }
}
