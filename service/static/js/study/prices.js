// Prices and bottlenecks as sentences, each with a way to act on it.

import { fieldAt } from "../catalogue.js";
import { fill, h } from "../dom.js";
import { numberInput } from "../grid.js";
import { action, card, field, firstFew } from "../parts.js";
import { isLinear, isMoreBetter, labelOf, stepsOf, valueAt } from "../scenario.js";
import { aimOf, amount, counted, fine, inSentence, isMoney, reworded } from "../words.js";

const MOST_WITHOUT_SEARCH = 8;

/** A modest, round step, for a lever whose price names no end. */
function oneStepLooser(scenario, result, path) {
  const [value, [section, name]] = [valueAt(scenario, path) ?? 0, stepsOf(path)];
  const size =
    section === "goals" && isMoney(name) && !isLinear(scenario)
      ? 0.001 * result.criteria.total_cost
      : 0.05 * Math.abs(value);
  const step = Math.max(1, Number(size.toPrecision(1)));
  if (section === "goals") return isMoreBetter(scenario, name) ? value - step : value + step;
  if (isLinear(scenario)) return path.endsWith("/min") ? value - step : value + step;
  const { lever } = fieldAt(path.replace(/\/\d+$/, "")) ?? {};
  return lever?.direction < 0 ? Math.max(0, value - step) : value + step;
}

function priceList(scenario, result, loosen) {
  const offers = result.prices
    .map((price) => {
      const to = (price.marginal ? null : price.up_to) ?? oneStepLooser(scenario, result, price.path);
      return { ...price, to, worth: price.gain * Math.abs(to - price.value), text: reworded(price.sentence) };
    })
    .sort((a, b) => b.worth - a.worth);
  const verb = result.maximize ? "adds" : "saves";
  const item = ({ path, label, value, to, worth, text, marginal }) =>
    h(
      "li",
      h(
        "div",
        h("p", text),
        !marginal &&
          h("small", `Going from ${fine(value)} to ${fine(to)} ${verb} ${amount(aimOf(result), worth)}.`),
      ),
      loosen &&
        action(`Loosen to ${fine(to)}`, () => loosen({ [path]: to }), {
          kind: "small",
          title: reworded(label),
        }),
    );
  const list = h("div");
  const showMatching = (words) => {
    const matching = offers.filter(({ text, label }) =>
      `${text} ${label}`.toLowerCase().includes(words.trim().toLowerCase()),
    );
    fill(
      list,
      matching.length
        ? firstFew(matching, (shown) => h("ul.offers", shown.map(item)))
        : h("p.none", "Nothing matches."),
    );
  };
  showMatching("");
  const search = h("input", {
    type: "search",
    placeholder: "A family, a period or a limit",
    oninput: () => showMatching(search.value),
  });
  return [
    offers.length > MOST_WITHOUT_SEARCH &&
      h("div.filters", field(`Search ${counted(offers.length, "saving")}`, search)),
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

/** `loosen(set, form)` makes a trial; without it, the sentences stand alone. */
export function pricesCard(scenario, result, loosen) {
  const title = `What holds ${inSentence(aimOf(result))} back`;
  if (!result.prices) return card(title, "This scenario asks not to work that out.");
  const { prices, prices_complete: isComplete } = result;
  const bottlenecks = result.bottlenecks ?? [];
  const promise = isComplete
    ? "Each saving is exact"
    : "Each saving is the least that you will get, and there may be others";
  const nothing = isComplete
    ? "No goal or limit saves anything when loosened alone."
    : "No goal or limit was found that saves anything when loosened alone.";
  return card(
    title,
    prices.length ? `Largest first. ${promise}. Savings do not add up.` : nothing,
    prices.length > 0 && priceList(scenario, result, loosen),
    bottlenecks.length > 0 &&
      h(
        "ul.offers",
        bottlenecks.map((each) => bottleneck(scenario, result, each, loosen)),
      ),
  );
}
