// Other plans to choose from: the curve between two criteria, a spread, and the textbook strategies.

import { post } from "../api.js";
import { curveChart } from "../charts.js";
import { fill, h } from "../dom.js";
import { numberInput } from "../grid.js";
import { go, hereWith } from "../navigation.js";
import { action, card, field, firstFew, notice, select, table, withUnit } from "../parts.js";
import { criteriaOf, isLinear, isMoreBetter, pointer } from "../scenario.js";
import { ended, timeLimitOf, withoutResult } from "../waiting.js";
import { capital, criterion, fine, inSentence } from "../words.js";
import { amountIn } from "./changes.js";
import { originOf, overallOf, tryTrial } from "./trials.js";

const STRATEGIES = {
  optimum: ["The best plan", null],
  chase: ["Chase", "the workforce follows demand"],
  level: ["Level", "one headcount throughout"],
};

function pointsTable(shown, result, names) {
  const row = (point) => {
    const [label, how] = (result.method === "baselines" && STRATEGIES[point.label]) || [capital(point.label)];
    const take =
      point.trial &&
      action("Take", () => tryTrial(shown, point.trial), {
        kind: "small",
        "aria-label": `Take ${point.label}`,
      });
    return [
      withUnit(label, [how, point.note].filter(Boolean).join(". ")),
      ...names.map((name) => amountIn(point.criteria ?? {}, name)),
      take,
    ];
  };
  const own = shown.trial.criteria ? [row({ label: "this trial", criteria: shown.trial.criteria })] : [];
  const columns = ["Plan", ...names.map(criterion), ""];
  return firstFew(
    result.points,
    (points) => table("Plans to choose from", columns, [...own, ...points.map(row)]),
    15,
  );
}

function anyLevel(shown, { points, criteria: [across, up] }) {
  const [least, most] = [points[0], points.at(-1)].map((point) => point.criteria[across]);
  const path = pointer("goals", across);
  let level = Number(((least + most) / 2).toFixed(2));
  const take = () => {
    const { set, from } = points[0].trial;
    const aim = { [isMoreBetter(shown.scenario, up) ? "maximize" : "minimize"]: up };
    return tryTrial(
      shown,
      { from, ...aim, set: { ...set, [pointer("goals", up)]: null, [path]: level } },
      form,
    );
  };
  const input = numberInput(path, level, (value) => (level = value), { format: fine });
  const bound = isMoreBetter(shown.scenario, across) ? "least" : "most";
  const form = h(
    "div.filters",
    field(`Or any point between: ${inSentence(across)} of at ${bound}`, input),
    action("Take this level", take),
  );
  return form;
}

function curve(shown, result) {
  const [across, up] = result.criteria;
  const place = ({ criteria, joined }) => ({ x: criteria[across], y: criteria[up], joined });
  const failure = h("div");
  const pick = (at) =>
    tryTrial(shown, result.points[at].trial).catch((error) => fill(failure, notice("bad", error.message)));
  return [
    h(
      "div.curve",
      curveChart(
        result.criteria.map(criterion),
        result.points.map(place),
        shown.trial.criteria && place(shown.trial),
        pick,
      ),
    ),
    failure,
    anyLevel(shown, result),
  ];
}

function found(shown, result) {
  const isCurve = result.method === "curve";
  const title = isCurve
    ? `${criterion(result.criteria[1])} against ${inSentence(result.criteria[0])}`
    : result.method === "baselines"
      ? "Against the textbook strategies"
      : "Plans that differ widely";
  const isSampled = isCurve && result.reason?.includes("`joined`");
  return card(
    title,
    isSampled ? "Where the line is dotted, only the marked points are sure to be possible." : result.reason,
    isCurve && result.points.length > 1 && curve(shown, result),
    result.points.length > 0 &&
      pointsTable(shown, result, isCurve ? result.criteria : criteriaOf(shown.scenario)),
  );
}

export function alternatives(shown, chosenJob) {
  const { study, trial, scenario, signal } = shown;
  const [names, overall] = [criteriaOf(scenario), overallOf(scenario, trial.criteria)];
  const isOfThisScenario = ({ request }) =>
    !["payoff", "premiums"].includes(request.method) &&
    originOf(study, study.trials[request.from - 1]) === originOf(study, trial);
  const last =
    study.alternatives.find((each) => each.job === chosenJob) ??
    study.alternatives.findLast(isOfThisScenario);
  const usual = isLinear(scenario)
    ? names
    : [names.includes("workforce_change") ? "workforce_change" : "inventory_cost", overall];
  const pair = (last?.request.method === "curve" ? last.request.criteria : usual).slice(0, 2);
  const axis = (label, at) =>
    field(
      label,
      select(
        names.map((name) => [name, criterion(name)]),
        pair[at],
        (name) => (pair[at] = name),
      ),
    );
  const search = (method, criteria) => async () => {
    if (new Set(criteria).size < criteria.length) throw new Error("Choose two different figures.");
    const job = await post(`/studies/${study.id}/alternatives`, { method, criteria, from: trial.number });
    go(hereWith({ found: job.id }));
  };
  const outcome = h("div");
  if (last) {
    ended(
      last.job,
      signal,
      (panel) => fill(outcome, panel),
      async () => timeLimitOf(scenario),
    ).then(
      (job) => fill(outcome, job.result ? found(shown, job.result) : withoutResult(job)),
      (error) => fill(outcome, notice("bad", error.message)),
    );
  }
  const controls = h(
    "div.toolbar",
    names.length > 1 &&
      h(
        "div.filters",
        axis("Across", 0),
        axis("Up", 1),
        action("Draw the curve", search("curve", pair), { kind: "primary", id: "draw" }),
      ),
    h(
      "div.actions",
      action("Show varied plans", search("spread", names)),
      !isLinear(scenario) && action("Chase and level", search("baselines", names)),
    ),
  );
  return [
    card(
      "See what one figure costs in another",
      "These searches keep your limits, and set aside the goals of this study.",
      controls,
    ),
    outcome,
  ];
}
