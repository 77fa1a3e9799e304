// What to say of a result that is not simply the best plan.

import { h } from "../dom.js";
import { action, card, firstFew, notice } from "../parts.js";
import { percent, reworded } from "../words.js";

const sentences = (entries) =>
  firstFew(entries, (shown) =>
    h(
      "ul.sentences",
      shown.map((each) => h("li", reworded(each.sentence))),
    ),
  );

function impossible({ conflict, repair, repair_steps: steps, reason }, applyRepair) {
  const why =
    conflict?.length === 1 ? "No plan can keep to this." : "No plan can keep to all of these at once.";
  return [
    notice("bad", h("b", "No plan can meet everything that was asked")),
    h(
      "div.pairs",
      card("Why it is impossible", conflict?.length ? why : reason, sentences(conflict ?? [])),
      repair
        ? card(
            "The smallest change that gives a plan",
            "Goals give way first, then limits, and demand last.",
            sentences(steps),
            h("div.actions", action("Apply the repair", applyRepair, { kind: "primary" })),
          )
        : card("No repair was found", "Loosen one of those listed, or allow more time."),
    ),
  ];
}

export function verdict(result, applyRepair) {
  const { status, reason, gap, warnings } = result;
  const howFar = gap ? `The best plan is at most ${gap < 0.001 ? "0.1%" : percent(gap)} better.` : null;
  return [
    status === "infeasible" && impossible(result, applyRepair),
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
