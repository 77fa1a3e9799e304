// Trials side by side, and how two of them differ.

import { get } from "../api.js";
import { h } from "../dom.js";
import { go, hereWith } from "../navigation.js";
import { card, field, firstFew, select, table } from "../parts.js";
import { movementTable } from "../plan/tables.js";
import { labelOf } from "../scenario.js";
import { criterion, fine } from "../words.js";
import { sideBySide } from "./side-by-side.js";
import { titleOf } from "./trials.js";

const shownValue = (value) =>
  value === null
    ? "none"
    : typeof value === "number"
      ? fine(value)
      : value instanceof Object
        ? "several values"
        : criterion(String(value));

function moreTrials(trials, chosen) {
  const toggle = (trial) => {
    const after = trials.filter((each) => chosen.includes(each) !== (each === trial));
    go(hereWith({ beside: after.map(({ number }) => number).join() }));
  };
  const choice = (trial) =>
    h(
      "label.check",
      h("input", {
        type: "checkbox",
        id: `beside-${trial.number}`,
        checked: chosen.includes(trial),
        onchange: () => toggle(trial),
      }),
      titleOf(trial),
    );
  return trials.length > 0 && h("fieldset.choices", h("legend", "Also show"), trials.map(choice));
}

export async function comparison(shown, { other: chosen, beside = "" }) {
  const { study, trial, scenario, signal } = shown;
  const others = study.trials.filter((each) => each !== trial && each.state === "succeeded");
  if (!others.length)
    return card(
      "Compare two trials",
      "There is no other finished trial yet. Take an offer or try a what-if to make one.",
    );
  const numbered = (number) => others.find((each) => each.number === Number(number));
  const other = numbered(chosen) ?? numbered(trial.from) ?? others.at(-1);
  const compared = await get(`/studies/${study.id}/compare?a=${other.number}&b=${trial.number}`, { signal });
  const titles = [`Trial ${other.number}`, `Trial ${trial.number}`];
  const rest = others.filter((each) => each !== other);
  const added = rest.filter(({ number }) => beside.split(",").includes(String(number)));
  const [columns, more] = [[other, trial, ...added], moreTrials(rest, added)];
  const asked = ({ path, a, b }) => [labelOf(scenario, path), shownValue(a), shownValue(b)];
  const choice = select(
    others.map(({ number, name }) => [number, `Trial ${number}${name ? `: ${name}` : ""}`]),
    other.number,
    (number) => go(hereWith({ other: number })),
    { id: "other" },
  );
  return [
    h("div.filters", field(`Compare trial ${trial.number} with`, choice)),
    card(
      "What came out",
      `Changes are against trial ${other.number}.`,
      more,
      await sideBySide(shown, columns),
    ),
    card(
      "What was asked",
      `Only what differs between trials ${other.number} and ${trial.number}.`,
      compared.scenario.length
        ? firstFew(compared.scenario, (few) => table("Differences", ["Value", ...titles], few.map(asked)), 10)
        : h("p.none", "The same."),
    ),
    compared.plan &&
      card("How the plan moved", `${titles[1]} minus trial ${other.number}.`, movementTable(compared.plan)),
  ];
}
