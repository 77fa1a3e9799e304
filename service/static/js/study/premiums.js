// What a little more cost, or a little less profit, would buy.

import { fill, h } from "../dom.js";
import { action, card, table, withUnit } from "../parts.js";
import { criteriaOf } from "../scenario.js";
import { aimOf, criterion, inSentence, listed, percent } from "../words.js";
import { amountIn, changeInWords, changeMark, changeOf, isBetter } from "./changes.js";
import { groupBy } from "./places.js";
import { searching } from "./searches.js";
import { overallOf, tryTrial } from "./trials.js";

const SHARES = [0.001, 0.01, 0.05];

function offer(shown, overall, point, smaller) {
  const { scenario, trial } = shown;
  const [name, now, then] = [aimOf(point.trial), trial.criteria, point.criteria];
  const [gain, cost] = [changeOf(name, now, then), changeOf(overall, now, then)];
  if (!gain || !isBetter(scenario, name, gain)) return h("span.muted", "Nothing");
  if (smaller && !changeOf(name, smaller.criteria, then)) return h("span.muted", "Nothing more");
  const moves = criteriaOf(scenario)
    .filter((each) => each !== name && each !== overall && each in then)
    .map((each) => [criterion(each), changeMark(scenario, each, now, then)])
    .filter(([, mark]) => mark);
  const price = `${changeInWords(now, overall, cost)} ${inSentence(overall)}`;
  return h(
    "div.offer",
    h("div", h("b.better", changeInWords(now, name, gain)), h("span", cost ? `for ${price}` : "at no cost")),
    action("Take", () => tryTrial(shown, point.trial), {
      kind: "small",
      "aria-label": `Take: ${point.label}`,
    }),
    h(
      "ul",
      moves.map(([label, mark]) => h("li", `${label} `, mark)),
    ),
  );
}

function offersTable(shown, overall, { points, criteria: asked, complete }) {
  const { scenario, trial } = shown;
  const gains = ({ criteria, trial: taken }) => {
    const change = changeOf(aimOf(taken), trial.criteria, criteria);
    return change && isBetter(scenario, aimOf(taken), change);
  };
  const byCriterion = groupBy(points.slice(1), (point) => aimOf(point.trial)).filter((group) =>
    group.some(gains),
  );
  const row = (group) => {
    const name = aimOf(group[0].trial);
    const cell = (share) => {
      const at = group.findIndex((point) => point.share === share);
      if (at >= 0) return offer(shown, overall, group[at], group[at - 1]);
      return h("span.muted", group.at(-1).criteria[name] ? "Not worked out" : "Nothing more");
    };
    return [withUnit(criterion(name), `now ${amountIn(trial.criteria, name)}`), ...SHARES.map(cell)];
  };
  const column = (share) =>
    `For up to ${percent(share)} ${overall === "profit" ? "less profit" : "more cost"}`;
  const kept = Object.entries(points[0].trial.set)
    .filter(([path, level]) => level !== null && path !== `/goals/${overall}`)
    .map(([path]) => inSentence(path.split("/")[2]));
  const isSettled = (name) => name !== overall && !byCriterion.some(([point]) => aimOf(point.trial) === name);
  const isWorkedOut = (name) =>
    complete ||
    !points[0].criteria[name] ||
    points.some((each) => aimOf(each.trial) === name && each.share === SHARES.at(-1));
  const [settled, open] = [true, false].map((state) =>
    asked.filter((name) => isSettled(name) && isWorkedOut(name) === state).map(inSentence),
  );
  return [
    byCriterion.length > 0 &&
      h(
        "div.premiums",
        table("What more would buy", ["To improve", ...SHARES.map(column)], byCriterion.map(row), 9),
      ),
    h(
      "p.muted",
      settled.length > 0 && `No gain was found in ${listed(settled, 12)}. `,
      open.length > 0 && `There was no time to work out ${listed(open, 12)}. `,
      kept.length > 0 && `What you have set or gained in ${listed(kept, 12)} is kept.`,
    ),
  ];
}

export function premiumsCard(shown) {
  const { scenario, trial } = shown;
  const overall = overallOf(scenario, trial.criteria);
  if (!overall) return null;
  // Where the plan chooses what to sell, these fall merely by selling less.
  const isWorthBuying = (name) => overall !== "profit" || !["total_cost", "production_cost"].includes(name);
  const offers = h("div.stack");
  const search = {
    request: { method: "premiums", criteria: criteriaOf(scenario).filter(isWorthBuying), shares: SHARES },
    serves: (from, { shares }) => from === trial && `${shares}` === `${SHARES}`,
    // Without a search for whole numbers, all the offers together take about as long as the plan did.
    quickSeconds: shown.job.result.stats.nodes ? 1 : 5,
    label: "Work out what it would buy",
  };
  return card(
    overall === "profit" ? "What would a little less profit buy?" : "What would a little more buy?",
    "Each is a whole plan, compared with this one. Under the gain and its cost is what else would move.",
    offers,
    searching(shown, search, (result) => fill(offers, offersTable(shown, overall, result))),
  );
}
