// Each criterion against its goal and its ideal.

import { fill, h } from "../dom.js";
import { refresh } from "../navigation.js";
import { action, busyWith, card, table, withUnit } from "../parts.js";
import { criteriaOf, isMoreBetter, pointer } from "../scenario.js";
import { aimOf, criterion, inSentence, meaning, percent } from "../words.js";
import { amountIn, changeMark } from "./changes.js";
import { draftInput, draftOf } from "./drafts.js";
import { searching } from "./searches.js";
import { originOf, parentOf, tryTrial } from "./trials.js";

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

/** Puts each criterion's ideal in its slot, once the ideals are known. */
function ideals(shown, slots) {
  const { study, trial, goals } = shown;
  const search = {
    request: { method: "payoff", criteria: [...slots.keys()] },
    serves: (from) => originOf(study, from) === originOf(study, trial),
    label: "Work out the best that each can be",
  };
  return searching(shown, search, ({ ideal, worst }) => {
    for (const [name, slot] of slots) {
      if (!ideal || !(name in ideal)) continue;
      fill(
        slot,
        amountIn(trial.criteria, name, ideal[name]),
        gauge(trial.criteria[name], goals[name], ideal[name], worst[name]),
      );
    }
  });
}

const legend = () =>
  h(
    "ul.legend",
    h("li", h("i.value"), "This plan"),
    h("li", h("i.goal"), "Goal"),
    h("li", "A bar runs from the best that a figure can be, to the worst."),
  );

function row(shown, name, input, slot, improve) {
  const { study, trial, scenario } = shown;
  const before = parentOf(study, trial)?.criteria;
  return [
    withUnit(criterion(name), meaning(name)),
    [
      h("b", amountIn(trial.criteria, name)),
      before?.[name] != null && changeMark(scenario, name, before, trial.criteria, "small"),
    ],
    input,
    slot,
    name === aimOf(trial)
      ? h(
          "span.badge.busy",
          { title: "Its own goal is set aside until you improve something else." },
          "Being improved",
        )
      : action("Improve", improve, { kind: "small", "aria-label": `Improve ${inSentence(name)}` }),
  ];
}

export function goalsCard(shown) {
  const { trial, scenario, goals } = shown;
  const draft = draftOf(shown, "goals");
  const names = [...new Set([...criteriaOf(scenario), ...Object.keys(goals).filter((name) => goals[name])])];
  const slots = new Map(names.map((name) => [name, h("div", "–")]));
  const submit = h("button.primary", "Try these goals");
  const discard = action("Discard", () => (draft.drop(), refresh()));
  const update = () => (submit.disabled = discard.hidden = !Object.keys(draft.values).length);
  const aimFor = (name) => {
    if (draft.values[pointer("goals", name)] != null)
      throw new Error(
        `The goal for ${inSentence(name)} would count for nothing while that is being improved. ` +
          "Improve another figure, or put this goal back.",
      );
    const aim = { [isMoreBetter(scenario, name) ? "maximize" : "minimize"]: name };
    return tryTrial(shown, { ...aim, set: draft.values }, form, draft);
  };
  const input = (name) =>
    draftInput(draft, pointer("goals", name), goals[name] ?? null, update, {
      "aria-label": `Goal for ${inSentence(name)}`,
      placeholder: "no goal",
      unit: "amount",
      format: (value) => amountIn(trial.criteria, name, value),
    });
  const onsubmit = (event) => {
    event.preventDefault();
    busyWith(submit, () => aimFor(aimOf(trial)));
  };
  const form = h(
    "form.stack.goals",
    { onsubmit },
    table(
      "Figures and goals",
      ["Figure", "This plan", "Goal: no worse than", "The best it can be, and how far off", ""],
      names.map((name) => row(shown, name, input(name), slots.get(name), () => aimFor(name))),
    ),
    h("div.toolbar", legend(), h("div.actions", discard, submit)),
  );
  update();
  return card(
    "Goals",
    "Loosen a goal to give the plan room, then improve another figure. The rest stay within their goals.",
    form,
    ideals(shown, slots),
  );
}
