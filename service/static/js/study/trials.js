// A study's tree of trials: what each tried, and how to add one.

import { post } from "../api.js";
import { h } from "../dom.js";
import { focusFirstFault, plainly, showFaults } from "../faults.js";
import { address, go, here } from "../navigation.js";
import { pinsInWords } from "../review/pins.js";
import { isLinear, labelOf, stepsOf } from "../scenario.js";
import { aimOf, capital, fine, inSentence, number, signed } from "../words.js";
import { groupBy, partsOf, placesInWords } from "./places.js";

export const parentOf = (study, trial) => study.trials[trial.from - 1];
export const titleOf = (trial) => trial.name ?? `Trial ${trial.number}`;
export const isGoal = (path) => path.startsWith("/goals");

/** The criterion that counts everything. A linear problem has none. */
export const overallOf = (scenario, criteria) =>
  isLinear(scenario) ? null : "profit" in criteria ? "profit" : "total_cost";

/** The nearest trial, this one included, that changed more than goals: those after it share its ideals. */
export function originOf(study, trial) {
  while (trial.from && Object.keys({ ...trial.set, ...trial.scale, ...trial.add }).every(isGoal))
    trial = parentOf(study, trial);
  return trial;
}

const byField = (paths) => groupBy(paths, (path) => partsOf(path).field?.path ?? path);
const inWords = (scenario, paths) =>
  !isLinear(scenario) && partsOf(paths[0]).field
    ? capital(placesInWords(scenario, paths))
    : labelOf(scenario, paths[0]);

function valuesInWords(scenario, set) {
  const edit = (path) =>
    `${labelOf(scenario, path)}: ${set[path] === null ? "none" : typeof set[path] === "number" ? fine(set[path]) : "changed"}`;
  const paths = Object.keys(set);
  if (paths.length <= 2) return paths.map(edit);
  if (paths.every(isGoal)) return ["New goals"];
  const groups = byField(paths.filter((path) => !isGoal(path)));
  return groups.length > 3
    ? [`${number(paths.length)} values changed`]
    : groups.map((group) => `${inWords(scenario, group)} changed`);
}

function movesInWords(scenario, changes, format) {
  return groupBy(Object.keys(changes ?? {}), (path) => changes[path])
    .flatMap(byField)
    .map((paths) => `${inWords(scenario, paths)} ${format(changes[paths[0]])}`);
}

export function whatWasTried(study, trial, scenario) {
  if (!trial.from && isLinear(scenario)) return `Lowest ${aimOf(trial)}`;
  if (!trial.from) return aimOf(trial) === "profit" ? "The most profitable plan" : "The cheapest plan";
  const paths = Object.keys(trial.set);
  const setsEveryGoal = paths.length > 2 && Object.keys(trial.criteria ?? {}).length === paths.length;
  if (setsEveryGoal && paths.every(isGoal)) return "Taken from the trade-offs";
  const pins = !isLinear(scenario) && paths.length > 0 && pinsInWords(scenario, trial.set);
  const changes = [
    ...movesInWords(scenario, trial.scale, (factor) =>
      signed(100 * (factor - 1), (size) => `${fine(size)}%`),
    ),
    ...movesInWords(scenario, trial.add, (amount) => signed(amount, fine)),
    ...(pins ? [pins] : valuesInWords(scenario, trial.set)),
  ];
  const aim = trial.rebase
    ? !changes.length && "Started afresh"
    : aimOf(trial) !== aimOf(parentOf(study, trial)) && `Improve ${inSentence(aimOf(trial))}`;
  return [aim, ...changes].filter(Boolean).join(". ") || "The same again";
}

/** An edit of the scenario starts afresh, unless this is ticked. */
export function keepGoalsChoice({ values, save }) {
  const onchange = () => {
    values.keepsGoals = box.checked;
    save();
  };
  const box = h("input", { type: "checkbox", checked: values.keepsGoals, onchange });
  const words = [
    "Keep this trial's goals",
    h("small", "Otherwise the best plan is found afresh, without them."),
  ];
  return { box, element: h("label.check", box, h("span", words)) };
}

export const addTrial = ({ study, trial }, request) =>
  post(`/studies/${study.id}/trials`, { from: trial.number, ...request });

/**
 * Adds a trial after the one on show, and turns to it. Wrong values are marked among the fields in `form`.
 * What the trial takes of `draft` leaves the draft.
 */
export async function tryTrial(shown, request, form, draft) {
  const asked = structuredClone(request);
  try {
    const made = await addTrial(shown, asked);
    draft?.drop(Object.keys(asked.set).filter((path) => draft.values[path] === asked.set[path]));
    go(address(`/studies/${shown.study.id}`, { trial: made.number, family: here().query.family }));
  } catch (error) {
    if (!form || !error.faults?.length) throw error;
    const faults = error.faults.map(({ pointer, detail }) => ({
      pointer: stepsOf(pointer)[1] ?? "",
      detail,
    }));
    const unplaced = showFaults(form, faults);
    focusFirstFault(form);
    const told = ({ pointer, detail }) =>
      (pointer ? `${labelOf(shown.scenario, pointer)}: ` : "") + plainly(detail);
    if (unplaced.length) throw new Error(unplaced.slice(0, 5).map(told).join(" "));
  }
}
