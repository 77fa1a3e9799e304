// What to say of a result that is not simply the best plan.

import { h } from "../dom.js";
import { action, card, firstFew, notice, periodTable } from "../parts.js";
import { stepsOf } from "../scenario.js";
import { periodsInWords } from "../study/places.js";
import { folded } from "../study/reasons.js";
import { remedies, shortFamilies } from "../study/remedies.js";
import { isGoal } from "../study/trials.js";
import { listed, number, percent, reworded } from "../words.js";

function unmetDemand(scenario, { shortfall, periods }) {
  const families = shortFamilies(scenario, shortfall);
  const total = shortfall.reduce((sum, { units }) => sum + units, 0);
  const short = [...periods.keys()].filter((at) => families.some(({ units }) => units[at]));
  const row = ({ product, units }) => ({
    label: product.name,
    values: short.map((at) => units[at]),
    total: true,
  });
  const tableOf = (few) =>
    periodTable(
      "Units short",
      short.map((at) => periods[at]),
      few.map(row),
    );
  const whose = listed(families.map(({ product }) => product.name));
  return {
    headline: notice(
      "bad",
      h(
        "b",
        `At least ${number(total, total < 100 ? 2 : 0)} ${total === 1 ? "unit" : "units"} of demand cannot be met`,
      ),
      h(
        "p",
        `With every limit kept, the plant falls short of ${whose} in ${periodsInWords(periods, short)}.`,
      ),
    ),
    detail: card(
      "What falls short",
      "The fewest units that must go unmet. Other families or periods may be able to take their place.",
      firstFew(families, tableOf),
    ),
  };
}

const afresh = (mend) =>
  card(
    "Start afresh",
    "Drop the goals that the study took from earlier plans, and find the best plan for this scenario.",
    h(
      "div.actions",
      action("Start afresh", () => mend({ set: {} }), { kind: "primary" }),
    ),
  );

function impossible(result, scenario, mend, automatic) {
  const { conflict, reason, shortfall } = result;
  const unmet = shortfall?.length > 0 && unmetDemand(scenario, result);
  const isByStudy = conflict?.some(({ path }) => isGoal(path) && automatic.includes(stepsOf(path)[1]));
  const headline = isByStudy
    ? notice(
        "warn",
        h("b", "A plan is possible, but not within the goals that the study took from earlier plans"),
      )
    : notice("bad", h("b", "No plan can meet everything that was asked"));
  const why =
    conflict?.length === 1 ? "No plan can keep to this." : "No plan can keep to all of these at once.";
  const because = card(
    "Why it is impossible",
    conflict?.length ? why : reworded(reason),
    folded(scenario, conflict ?? []),
  );
  return [
    unmet ? unmet.headline : headline,
    h("div.thirds.remedies", isByStudy && afresh(mend), remedies(scenario, result, automatic, mend)),
    unmet && unmet.detail,
    because,
  ];
}

/**
 * `mend({name, set, isRepair})` plans again with the values of `set`, by pointer.
 * `automatic` names the goals that a study has set by itself.
 */
export function verdict(result, scenario, mend, automatic = []) {
  const { status, reason, gap, warnings } = result;
  const howFar = gap ? `The best plan is at most ${gap < 0.001 ? "0.1%" : percent(gap)} better.` : null;
  return [
    status === "infeasible" && impossible(result, scenario, mend, automatic),
    status === "feasible" &&
      notice(
        "warn",
        h("b", "This plan works, but may not be the best"),
        h("p", [reason, howFar].filter(Boolean).join(" ")),
      ),
    (status === "no_plan" || status === "unbounded") &&
      notice("warn", h("b", "No plan was found"), h("p", reason && reworded(reason))),
    warnings.length > 0 &&
      notice(
        "warn",
        warnings.map((text) => h("p", reworded(text))),
      ),
  ];
}
