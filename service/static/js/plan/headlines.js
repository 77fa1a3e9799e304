// The few figures that sum a plan up.

import { CLASSES, labelIn } from "../catalogue.js";
import { h } from "../dom.js";
import { tile } from "../parts.js";
import { counted, criterion, moneyBeside, number, percent, period } from "../words.js";
import { fillRate, goodsFigures, staffFigures, sum } from "./figures.js";

function moneyTiles(scenario, { criteria, periods }) {
  const { profit, revenue, total_cost: cost } = criteria;
  const money = moneyBeside(Math.max(cost, revenue ?? 0));
  const horizon = counted(periods.length, scenario.start ? (scenario.bucket ?? "month") : "period");
  const endingValue = profit - revenue + cost;
  const margin =
    endingValue > 0.005 + 1e-9 * cost
      ? `with ending stock worth ${money(endingValue)}`
      : revenue > 0 && `${percent(profit / revenue)} of revenue`;
  return [
    profit != null && tile(criterion("profit"), money(profit), margin),
    revenue > 0 && tile(criterion("revenue"), money(revenue), "from all that is sold"),
    tile(criterion("total_cost"), money(cost), `over ${horizon}`),
  ];
}

function staffTiles({ workforce }, result, goods) {
  const staff = staffFigures(result);
  const [fewest, most] = [Math.min(...staff.workers), Math.max(...staff.workers)];
  const range = new Set([fewest, most].map((each) => number(each, most < 1000 ? 1 : 0)));
  const today = sum(workforce.classes.map((each) => each.initial));
  return [
    tile(
      labelIn(CLASSES, "workers"),
      [...range].join(" to "),
      `${number(today, 1)} at the start; ${number(sum(staff.hired), 1)} hired, ${number(sum(staff.fired), 1)} let go`,
    ),
    tile("Overtime", percent(sum(staff.overtime) / (sum(goods.work) || 1)), "of the work done"),
  ];
}

function fillTile(scenario, result, goods) {
  // Rounded down, so that 100% means all.
  const rate = Math.floor(1000 * fillRate(scenario, result) + 1e-6) / 1000;
  const met = result.criteria.expected_shortage == null ? "met on time" : "expected to be met on time";
  return tile("Fill rate", percent(rate), `of ${number(sum(goods.demand), 0)} units ${met}`);
}

export function headlines(scenario, result) {
  const goods = goodsFigures(scenario, result);
  const peak = Math.max(...goods.inventory);
  const peakAt = period(result.periods[goods.inventory.indexOf(peak)]);
  const units = goods.omitsMaterials ? "finished units" : "units";
  return h(
    "dl.tiles",
    moneyTiles(scenario, result),
    fillTile(scenario, result, goods),
    result.plan.classes.length > 0 && staffTiles(scenario, result, goods),
    tile("Highest stock", number(peak, 0), peak ? `${units}, in ${peakAt}` : "no stock is held"),
  );
}
