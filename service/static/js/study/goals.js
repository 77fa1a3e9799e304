// Each criterion against its goal and its ideal.

import { post } from "../api.js";
import { fill, h } from "../dom.js";
import { numberInput } from "../grid.js";
import { action, busyWith, card, table, withUnit } from "../parts.js";
import { criteriaOf, isMoreBetter, pointer } from "../scenario.js";
import { ended, timeLimitOf } from "../waiting.js";
import { aimOf, amount, criterion, inSentence, meaning, percent, signed } from "../words.js";
import { goalsAfter, originOf, parentOf, tryTrial } from "./trials.js";

// Ideals take a solve for each criterion, so a slower plant works them out only when asked.
const QUICK_SECONDS = 1;

function gauge(value, goal, ideal, worst) {
  const range = (worst < ideal ? Math.min(worst, value) : Math.max(worst, value)) - ideal;
  const place = (level) =>
    Math.abs(range) > 1e-9 * Math.max(1, Math.abs(ideal))
      ? Math.min(1, Math.max(0, (level - ideal) / range))
      : 0;
  const words =
    place(value) < 1e-9 ? "At its ideal" : `${percent(place(value))} of the way from its ideal to its worst`;
  const mark = (kind, level) => h(`i.${kind}`, { style: { left: `${100 * place(level)}%` } });
  return h(
    "div.gauge",
    { role: "img", title: words, "aria-label": words },
    goal != null && mark("goal", goal),
    mark("value", value),
  );
}

/** Fills `status` while the ideals are missing or on their way, and calls `show` with them. */
function findIdeals({ study, trial, scenario, job, signal }, status, show) {
  const origin = originOf(study, trial);
  const isUsable = ({ request, state }) =>
    request.method === "payoff" &&
    !request.keep_goals &&
    !["failed", "cancelled"].includes(state) &&
    originOf(study, study.trials[request.from - 1]) === origin;
  const follow = async (id) => {
    const { result, error } = await ended(
      id,
      signal,
      (panel) => fill(status, panel),
      async () => timeLimitOf(scenario),
    );
    if (!result?.ideal) return offer(result?.reason ?? error);
    fill(status, !result.complete && h("p.muted", result.reason));
    return show(result);
  };
  const start = async () => {
    const request = { method: "payoff", from: trial.number, criteria: criteriaOf(scenario) };
    await follow((await post(`/studies/${study.id}/alternatives`, request)).id);
  };
  const offer = (why) =>
    fill(status, h("div.actions", action("Work out the ideals", start), why && h("span.muted", why)));
  const known = study.alternatives.findLast(isUsable);
  if (known || job.result.stats.seconds < QUICK_SECONDS)
    (known ? follow(known.job) : start()).catch((error) => offer(error.message));
  else offer();
}

export function goalsCard(shown) {
  const { study, trial, scenario } = shown;
  const [names, goals, before, edits] = [
    criteriaOf(scenario),
    goalsAfter(shown),
    parentOf(study, trial)?.criteria,
    {},
  ];
  const slots = new Map(names.map((name) => [name, h("div", "–")]));
  const submit = h("button.primary", { disabled: true }, "Try these goals");
  const goalInput = (name) => {
    const [path, level] = [pointer("goals", name), goals[name] ?? null];
    const edited = (value) => {
      if (value === level) delete edits[path];
      else edits[path] = value;
      submit.disabled = !Object.keys(edits).length;
    };
    return numberInput(path, level, edited, {
      "aria-label": `Goal for ${inSentence(name)}`,
      placeholder: "no goal",
      format: (value) => amount(name, value),
    });
  };
  const row = (name) => {
    const value = trial.criteria[name];
    const change =
      before?.[name] == null
        ? "–"
        : signed(Number((value - before[name]).toPrecision(9)), (size) => amount(name, size));
    const isMore = isMoreBetter(scenario, name);
    const improve = () => tryTrial(shown, { [isMore ? "maximize" : "minimize"]: name, set: edits }, form);
    return [
      withUnit(criterion(name), meaning(name)),
      [
        h("b", amount(name, value)),
        change !== "–" && h(`small.${value < before[name] !== isMore ? "better" : "worse"}`, change),
      ],
      goalInput(name),
      slots.get(name),
      name === aimOf(trial)
        ? h(
            "span.badge.busy",
            { title: "Its own goal is set aside until you improve something else." },
            "Being improved",
          )
        : action("Improve", improve, { kind: "small", "aria-label": `Improve ${inSentence(name)}` }),
    ];
  };
  const onsubmit = (event) => {
    event.preventDefault();
    busyWith(submit, () => tryTrial(shown, { set: edits }, form));
  };
  const status = h("div");
  const key = h(
    "ul.legend",
    h("li", h("i.value"), "This plan"),
    h("li", h("i.goal"), "Goal"),
    h("li", "A bar runs from the best that a criterion can do alone, to the worst."),
  );
  const form = h(
    "form.stack.goals",
    { onsubmit },
    table(
      "Criteria and goals",
      ["Criterion", "This plan", "Goal: no worse than", "Ideal, and the distance from it", ""],
      names.map(row),
    ),
    h("div.toolbar", key, h("div.actions", submit)),
  );
  findIdeals(shown, status, ({ ideal, worst }) => {
    for (const name of names.filter((each) => each in ideal)) {
      fill(
        slots.get(name),
        amount(name, ideal[name]),
        gauge(trial.criteria[name], goals[name], ideal[name], worst[name]),
      );
    }
  });
  return card(
    "Which would you like to improve?",
    "The others stay within their goals. Loosen a goal to give the plan more room.",
    form,
    status,
  );
}
