// Prices and bottlenecks as sentences, each with a way to act on it.

import { fill, h } from "../dom.js";
import { numberInput } from "../grid.js";
import { action, card, field, firstFew, select } from "../parts.js";
import { oneStepLooser, savingsOf } from "../review/savings.js";
import { labelOf, valueAt } from "../scenario.js";
import { aimOf, amount, counted, fine, inSentence, number, period, reworded, span } from "../words.js";

const MOST_WITHOUT_SEARCH = 8;

const level = (value) => (Math.abs(value) < 1e6 ? fine(value) : number(value, 0));
const verbOf = (result) => (result.maximize ? "adds" : "saves");

function loosenButton({ path, label, to }, loosen) {
  const attributes = { kind: "small", title: reworded(label) };
  return loosen && action(`Loosen to ${level(to)}`, () => loosen({ [path]: to }), attributes);
}

function promise(result, { value, to, worth, marginal }) {
  if (marginal) return "No amount is promised: try it to see.";
  return `Going from ${level(value)} to ${level(to)} ${verbOf(result)} ${amount(aimOf(result), worth)}.`;
}

/** "Jan 2027 to Mar 2027, Jun 2027" */
function periodsInWords(periods, offers) {
  const runs = Map.groupBy(offers, ({ at }, place) => at - place);
  return [...runs.values()].map((run) => span(run.map(({ at }) => periods[at]))).join(", ");
}

function everyPeriod(result, offers, loosen) {
  const item = (offer) =>
    h(
      "li",
      h("div", h("p", reworded(offer.sentence)), h("small", promise(result, offer))),
      loosenButton(offer, loosen),
    );
  const summary = h("summary", `In ${offers.length} periods: ${periodsInWords(result.periods, offers)}`);
  const details = h("details", { ontoggle: () => fill(list, details.open && offers.map(item)) }, summary);
  const list = details.appendChild(h("ul.offers"));
  return details;
}

function saving(result, { best, offers }, loosen) {
  const when = best.at === null ? null : `in ${period(result.periods[best.at])}`;
  const figure = best.marginal
    ? h("small", "no amount promised")
    : [h("b", amount(aimOf(result), best.worth)), when && h("small", when)];
  return h(
    "li.saving",
    h(
      "div",
      h("b", best.title),
      h("p", reworded(best.sentence), !best.marginal && h("span.muted", ` ${promise(result, best)}`)),
    ),
    h("div.worth", figure),
    loosenButton(best, loosen),
    offers.length > 1 && everyPeriod(result, offers, loosen),
  );
}

function sections(result, savings, loosen) {
  const of = (section) => savings.filter(({ best }) => best.section === section);
  const list = (some) =>
    firstFew(some, (shown) =>
      h(
        "ul.offers",
        shown.map((each) => saving(result, each, loosen)),
      ),
    );
  const [goals, limits, atEnd] = [of("goals"), of("limits"), of("end")];
  return [
    goals.length > 0 && [h("h3", "Goals"), list(goals)],
    limits.length > 0 && [goals.length > 0 && h("h3", "Limits"), list(limits)],
    atEnd.length > 0 &&
      h(
        "details.horizon",
        { open: atEnd.length === savings.length },
        h("summary", `${counted(atEnd.length, "saving")} only because the plan ends`),
        h("p.muted", "These move a cost past the last period, where the next plan will meet it."),
        list(atEnd),
      ),
  ];
}

function priceList(scenario, result, loosen) {
  const [savings, list] = [savingsOf(scenario, result), h("div.stack")];
  const showMatching = () => {
    const words = search.value.trim().toLowerCase();
    const matches = ({ sentence, title }) => `${title} ${reworded(sentence)}`.toLowerCase().includes(words);
    const matching = savings.filter(
      ({ best, offers }) => ["", best.kind].includes(kind.value) && offers.some(matches),
    );
    fill(list, matching.length ? sections(result, matching, loosen) : h("p.none", "Nothing matches."));
  };
  const search = h("input", {
    type: "search",
    placeholder: "A family, a period or a limit",
    oninput: showMatching,
  });
  const kinds = [...Map.groupBy(savings, ({ best }) => best.kind).keys()];
  const kind = select([["", "Every kind"], ...kinds.map((each) => [each, each])], "", showMatching);
  showMatching();
  return [
    savings.length > MOST_WITHOUT_SEARCH &&
      h("div.filters", field("Search the savings", search), kinds.length > 1 && field("Kind of limit", kind)),
    list,
  ];
}

function bottleneck(scenario, result, { paths, sentence }, loosen) {
  const set = Object.fromEntries(paths.map((path) => [path, oneStepLooser(scenario, result, path)]));
  const input = (path) =>
    field(
      `${labelOf(scenario, path)}, loosened`,
      numberInput(path, set[path], (value) => (set[path] = value), { format: fine }),
      `now ${fine(valueAt(scenario, path))}`,
    );
  const item = h(
    "li",
    h(
      "div.stack",
      h("p", reworded(sentence)),
      loosen && paths.length <= 6 && h("div.filters", paths.map(input)),
    ),
    loosen && action("Loosen together", () => loosen(set, item), { kind: "small" }),
  );
  return item;
}

function howSure({ prices, prices_complete: isComplete }) {
  if (prices.every((each) => each.marginal)) return "Each rate holds for a first small step, and then falls";
  return isComplete
    ? "Each saving is exact"
    : "Each saving is the least that you will get, and there may be others";
}

/** `loosen(set, form)` makes a trial; without it, the sentences stand alone. */
export function pricesCard(scenario, result, loosen) {
  const title = `What holds ${inSentence(aimOf(result))} back`;
  if (!result.prices) return card(title, "This scenario asks not to work that out.");
  const { prices, prices_complete: isComplete } = result;
  const bottlenecks = result.bottlenecks ?? [];
  const nothing = isComplete
    ? "No goal or limit saves anything when loosened alone."
    : "No goal or limit was found that saves anything when loosened alone.";
  return card(
    title,
    prices.length
      ? `Largest first, each by its best period. ${howSure(result)}. Savings do not add up.`
      : nothing,
    prices.length > 0 && priceList(scenario, result, loosen),
    bottlenecks.length > 0 && [
      prices.length > 0 && h("h3", "Only together"),
      h(
        "ul.offers",
        bottlenecks.map((each) => bottleneck(scenario, result, each, loosen)),
      ),
    ],
  );
}
