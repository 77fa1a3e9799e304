// Two trials side by side.

import { get } from "../api.js";
import { h } from "../dom.js";
import { go, hereWith } from "../navigation.js";
import { card, field, firstFew, select, table } from "../parts.js";
import { movementTable } from "../plan/tables.js";
import { criteriaOf, labelOf } from "../scenario.js";
import { amount, criterion, fine, signed } from "../words.js";

const shownValue = (value) =>
  value === null
    ? "none"
    : typeof value === "number"
      ? fine(value)
      : value instanceof Object
        ? "several values"
        : criterion(String(value));

export async function comparison({ study, trial, scenario, signal }, chosen) {
  const others = study.trials.filter((each) => each !== trial && each.state === "succeeded");
  if (!others.length)
    return card(
      "Compare two trials",
      "There is no other finished trial yet. Improve a criterion to make one.",
    );
  const numbered = (number) => others.find((each) => each.number === Number(number));
  const other = numbered(chosen) ?? numbered(trial.from) ?? others.at(-1);
  const compared = await get(`/studies/${study.id}/compare?a=${other.number}&b=${trial.number}`, { signal });
  const titles = [`Trial ${other.number}`, `Trial ${trial.number}`];
  const outcomes = criteriaOf(scenario)
    .filter((name) => compared.criteria[name])
    .map((name) => {
      const { a, b, change } = compared.criteria[name];
      const text = signed(change, (size) => amount(name, size));
      return [
        criterion(name),
        amount(name, a),
        amount(name, b),
        text === "–" ? text : h(`span.${change < 0 ? "better" : "worse"}`, text),
      ];
    });
  const asked = ({ path, a, b }) => [labelOf(scenario, path), shownValue(a), shownValue(b)];
  const choice = select(
    others.map(({ number }) => [number, `Trial ${number}`]),
    other.number,
    (number) => go(hereWith({ other: number })),
    { id: "other" },
  );
  return [
    h("div.filters", field(`Compare trial ${trial.number} with`, choice)),
    h(
      "div.pairs",
      card(
        "What came out",
        "Lower is better.",
        outcomes.length
          ? table("Criteria compared", ["Criterion", ...titles, "Change"], outcomes)
          : h("p.none", "One of the two has no plan."),
      ),
      card(
        "What was asked",
        "Only what differs.",
        compared.scenario.length
          ? firstFew(
              compared.scenario,
              (shown) => table("Differences", ["Value", ...titles], shown.map(asked)),
              10,
            )
          : h("p.none", "The same."),
      ),
    ),
    compared.plan &&
      card("How the plan moved", `${titles[1]} minus trial ${other.number}.`, movementTable(compared.plan)),
  ];
}
