// A conflict or a repair, with what repeats over periods and families folded into one line.

import { h } from "../dom.js";
import { firstFew } from "../parts.js";
import { isLinear, stepsOf } from "../scenario.js";
import { fine, inSentence, listed, reworded } from "../words.js";
import { groupBy, partsOf, placesInWords } from "./places.js";
import { isGoal } from "./trials.js";

const MOST_APART = 3;

function range(values) {
  const [least, most] = [Math.min, Math.max].map((pick) => fine(values.reduce((a, b) => pick(a, b))));
  return least === most ? least : `between ${least} and ${most}`;
}

function summary(scenario, entries) {
  const paths = entries.map(({ path }) => path);
  const isRepair = "to" in entries[0];
  if (isGoal(paths[0]))
    return `${isRepair ? "Loosen the" : "The"} goals for ${listed(
      paths.map((path) => inSentence(stepsOf(path)[1])),
      12,
    )}.`;
  const what = placesInWords(scenario, paths);
  if (!isRepair) return `The ${what}: ${range(entries.map(({ value }) => value))}.`;
  if (entries[0].to === null) return `Drop the ${what}.`;
  const verb = entries[0].to > entries[0].value ? "Raise" : "Lower";
  return `${verb} the ${what}, each by ${range(entries.map(({ value, to }) => Math.abs(to - value)))}.`;
}

/** Entries are those of a result's `conflict` or `repair_steps`. A folded line opens to show its members. */
export function folded(scenario, entries) {
  const kindOf = ({ path, value, to }) =>
    isGoal(path)
      ? "goals"
      : `${(!isLinear(scenario) && partsOf(path).field?.path) || path} ${to === null || Math.sign(to - value)}`;
  const sentences = (few) =>
    h(
      "ul.sentences",
      few.map(({ sentence }) => h("li", reworded(sentence))),
    );
  const line = (group) =>
    h(
      "li",
      group.length === 1
        ? reworded(group[0].sentence)
        : h("details", h("summary", summary(scenario, group)), firstFew(group, sentences)),
    );
  // Two machines' hours are not alike, so a few owners each keep a line.
  const apart = (group) => {
    const owners = groupBy(group, ({ path }) => partsOf(path).whole);
    return owners.length <= MOST_APART && !isGoal(group[0].path) ? owners : [group];
  };
  return firstFew(groupBy(entries, kindOf).flatMap(apart), (few) => h("ul.reasons", few.map(line)));
}
