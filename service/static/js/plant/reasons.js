// Why a run's total differs from the last plan's, in amounts that add up.

import { h } from "../dom.js";
import { card, scrolling } from "../parts.js";
import { sum } from "../plan/figures.js";
import { capital, criterion, listed, moneyBeside, number, period, signed, span } from "../words.js";

const MOST_FAMILIES = 8;
const CAUSES = {
  window: "the window moving on",
  settings: "settings",
  opening: "opening state",
  learned_error: "learned forecast error",
  demand: "demand",
  goals: "goals",
  search: "the search",
};
const MEANINGS = {
  window: "Both plans cover the same periods",
  settings: "Costs, capacities, limits and policies",
  opening: "Stock and workers, against what the last plan expected",
  learned_error: "Safety stock follows the latest actual demand",
  demand: "In the periods that both plans cover",
  goals: "What is given up against the best plan, for goals or another aim",
  search: "The same problem, stopped at another plan",
};
const SOURCES = {
  actuals: "the actual figures reported for",
  plan: "what the last plan expected at the end of",
  mixed: "actual figures where reported, and otherwise from the last plan or the scenario, for",
};

export function openingOf({ warm_start: start }) {
  const source = SOURCES[start?.opening?.source];
  const from = source ? `${source} ${period(start.opening.period)}` : "the plant's scenario";
  return `Opening stock and workers come from ${from}.`;
}

function meaningOf({ causes: [cause], note }, { periods_dropped: dropped, periods_added: added }) {
  if (note || cause !== "window" || !dropped.length) return note ?? MEANINGS[cause];
  return `Without ${span(dropped)}${added.length ? `, and with ${span(added)}` : ""}`;
}

/** Rounded so that the figures on the screen add up to `total`; the largest takes what is left over. */
function roundedTo(total, entries, round) {
  const rounded = entries.map((each) => ({ ...each, amount: round(each.amount) }));
  const [largest] = rounded.toSorted((a, b) => Math.abs(b.amount) - Math.abs(a.amount));
  if (largest) largest.amount += total - sum(rounded.map((each) => each.amount));
  return rounded;
}

function largestFamilies(families) {
  if (families.length <= MOST_FAMILIES + 1) return families;
  const rest = families.slice(MOST_FAMILIES);
  const [units, amount] = ["units", "amount"].map((name) => sum(rest.map((each) => each[name])));
  return [
    ...families.slice(0, MOST_FAMILIES),
    { product: `${number(rest.length)} other families`, units, amount },
  ];
}

export function whyItMoved(result, title) {
  const why = result.why_moved;
  if (!why) return null;
  const money = moneyBeside(Math.max(Math.abs(why.before), Math.abs(why.after)));
  const decimals = /\.\d\d$/.test(money(0)) ? 2 : 0;
  const round = (value) => Number(value.toFixed(decimals));
  const change = round(why.after) - round(why.before);
  const reasons = roundedTo(change, why.reasons, round);
  const widest = Math.max(
    ...why.reasons.flatMap((each) => [each, ...each.families]).map((each) => Math.abs(each.amount)),
  );
  const bar = (amount) => {
    const tone = amount > 0 === (why.criterion === "profit") ? "good" : "bad";
    const width = `${(50 * Math.abs(amount)) / widest}%`;
    return round(amount) !== 0 && h(`i.${tone}.${amount > 0 ? "up" : "down"}`, { style: { width } });
  };
  const row = (kind, label, detail, figure, amount) =>
    h(
      `tr.${kind}`,
      h("th", { scope: "row" }, label),
      h("td.muted", detail),
      h("td.number", figure),
      h("td.swing", (amount && bar(amount)) || null),
    );
  const step = (kind, label, detail, amount) => row(kind, label, detail, signed(amount, money), amount);
  const rowsOf = (reason) => [
    step(
      "",
      capital(listed(reason.causes.map((each) => CAUSES[each]))),
      meaningOf(reason, why),
      reason.amount,
    ),
    roundedTo(reason.amount, largestFamilies(reason.families), round).map(({ product, units, amount }) =>
      step("family", product, units ? `${signed(units)} units` : "As many units, at other times", amount),
    ),
  ];
  const headings = ["Cause", "What it covers", criterion(why.criterion), h("span.silent", "Size")];
  const head = h(
    "tr",
    headings.map((text, at) => h(at === 2 ? "th.number" : "th", { scope: "col" }, text)),
  );
  const body = [
    row("sum", "The last plan", null, money(why.before)),
    reasons.map(rowsOf),
    row(
      "sum",
      "This plan",
      round(change) ? `${signed(change, money)} in all` : "No change in all",
      money(why.after),
    ),
  ];
  return card(
    title,
    `Each total covers its plan's own horizon. ${openingOf(result)}`,
    scrolling(title, h("table.reasons", h("thead", head), h("tbody", body))),
  );
}
