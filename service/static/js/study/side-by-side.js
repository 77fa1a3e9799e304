// Several trials in one table, each against the first.

import { h } from "../dom.js";
import { address } from "../navigation.js";
import { badge, table } from "../parts.js";
import { criteriaOf } from "../scenario.js";
import { ended } from "../waiting.js";
import { criterion, number, signed } from "../words.js";
import { amountIn, changeMark } from "./changes.js";
import { originOf, parentOf, titleOf, whatWasTried } from "./trials.js";

const sum = (values) => values.reduce((total, value) => total + value, 0);
const totalOf = (entries, name) => sum(entries.map((entry) => sum(entry[name])));
const peak = ({ periods, plan }) =>
  Math.max(...periods.map((_, at) => sum(plan.classes.map(({ workers }) => workers[at]))));

const FIGURES = {
  "Units that cannot be supplied": ({ shortfall }) =>
    shortfall?.length ? sum(shortfall.map(({ units }) => units)) : null,
  "Largest workforce": (result) => result.plan && peak(result),
  Hired: ({ plan }) => plan && sum(plan.hired),
  "Let go": ({ plan }) => plan && totalOf(plan.classes, "fired"),
  "Units made": ({ plan }) => plan && totalOf(plan.products, "produced"),
  "Units bought in": ({ plan }) => plan && totalOf(plan.products, "subcontracted"),
  "Units of sales lost": ({ plan }) => plan && totalOf(plan.products, "lost"),
};

function figureRow([label, figureOf], results) {
  const values = results.map((result) => (result ? figureOf(result) : null));
  const format = (value) => number(value, values.some((each) => each >= 1000) ? 0 : 1);
  const cell = (value) => {
    const change = value == null || values[0] == null ? "–" : signed(value - values[0], format);
    return [format(value), change !== "–" && h("small", change)];
  };
  return values.some(Boolean) && [label, ...values.map(cell)];
}

/** Waits for trials that are still being solved; `showPanel` is given a panel if that takes a while. */
export async function sideBySide({ study, scenario, signal }, trials, showPanel = () => {}) {
  const jobs = await Promise.all(trials.map(({ job }) => ended(job, signal, showPanel)));
  const results = jobs.map(({ result }) => result);
  const all = results.map((result) => result?.criteria);
  const names = Object.keys(Object.assign({}, ...all));
  const usual = criteriaOf(scenario).filter((name) => names.includes(name));
  const others = names.filter((name) => !usual.includes(name) && all.some((criteria) => criteria?.[name]));
  const criterionRow = (name) => [
    criterion(name),
    ...all.map((criteria) => [
      amountIn(criteria ?? {}, name),
      criteria?.[name] != null &&
        all[0]?.[name] != null &&
        changeMark(scenario, name, all[0], criteria, "small"),
    ]),
  ];
  const head = (trial) => [
    h("a", { href: address(`/studies/${study.id}`, { trial: trial.number }) }, titleOf(trial)),
    h("small", whatWasTried(study, trial, scenario)),
    trial.from &&
      trial !== trials[0] &&
      (trial.rebase ? originOf(study, parentOf(study, trial)) : parentOf(study, trial)) !== trials[0] &&
      h("small", `on top of ${titleOf(parentOf(study, trial))}`),
  ];
  const rows = [
    ["Outcome", ...jobs.map(({ state, result }) => badge({ state, status: result?.status }))],
    ...[...usual, ...others].map(criterionRow),
    ...Object.entries(FIGURES).map((figure) => figureRow(figure, results)),
  ];
  return h(
    "div.side-by-side",
    table("Trials side by side", ["Figure", ...trials.map(head)], rows.filter(Boolean)),
  );
}
