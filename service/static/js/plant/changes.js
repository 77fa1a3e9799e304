// How a run moved from the plan before it, and what it began with.

import { CLASSES, labelIn, PRODUCTS } from "../catalogue.js";
import { h } from "../dom.js";
import { card, table, tile } from "../parts.js";
import { sum } from "../plan/figures.js";
import { movementTable } from "../plan/tables.js";
import { amount, criterion, money, moneyBeside, number, signed, span } from "../words.js";
import { openingOf, whyItMoved } from "./reasons.js";

function movedTiles(moved, total) {
  const change = (label, values, unit, format = (size) => number(size, 1)) =>
    tile(label, signed(sum(values), format).replace("–", "No change"), unit);
  return h(
    "dl.tiles",
    change("Cost", moved.cost, span(moved.periods), moneyBeside(total)),
    change(labelIn(PRODUCTS, "produced"), moved.produced, "units"),
    change(labelIn("", "hired"), moved.hired, "workers"),
    change(labelIn(CLASSES, "fired"), moved.fired, "workers"),
  );
}

function carriedGoals({ carried_goals: goals = [] }) {
  const row = (each) => [
    criterion(each.criterion),
    amount(each.criterion, each.goal),
    amount(each.criterion, each.loosened_to),
    money(each.total_cost),
  ];
  return (
    goals.length > 0 &&
    card(
      "Goals kept from the accepted plan",
      null,
      table(
        "Goals kept",
        ["Criterion", "Goal", "Had to be loosened to", "Adds to total cost"],
        goals.map(row),
      ),
    )
  );
}

export function sinceLastPlan(result, name = "the plan") {
  const title = `How ${name} moved`;
  if (!result.warm_start) return card(title, "This is an accepted trial. Its run says how the plan moved.");
  const moved = result.changes?.periods.length > 0 && result.changes;
  const opening = result.why_moved ? "" : openingOf(result);
  const hasLeadTimes = result.scenario.products.some(({ routes }) => routes?.some((each) => each.lead_time));
  const orders = hasLeadTimes ? "What has been ordered in between no longer counts as made. " : "";
  return [
    whyItMoved(result, `Why ${name} moved`),
    moved
      ? card(
          title,
          `This plan minus the last, in only the periods that they share. ${orders}${opening}`,
          movedTiles(moved, result.criteria.total_cost),
          movementTable(moved),
        )
      : card(title, `No earlier plan shares a period with this one. ${opening}`),
    carriedGoals(result),
  ];
}
