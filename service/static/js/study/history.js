// The list of trials, and how the one on show came out.

import { get } from "../api.js";
import { h } from "../dom.js";
import { hereWith } from "../navigation.js";
import { badge, notice, tile } from "../parts.js";
import { aimOf, criterion, inSentence, percent } from "../words.js";
import { amountIn, changeInWords, changeOf, isBetter } from "./changes.js";
import { overallOf, parentOf, whatWasTried } from "./trials.js";

export function history({ study, trial: shown, scenario }) {
  const entry = (trial) => {
    const [{ number, criteria }, aim] = [trial, aimOf(trial)];
    const figure = (name) => h("small", `${criterion(name)} ${amountIn(criteria, name)}`);
    const link = h(
      "a",
      {
        id: `trial-${number}`,
        href: hereWith({ trial: number, other: null, beside: null, found: null }),
        "aria-current": trial === shown && "step",
      },
      h(
        "b",
        `Trial ${number}`,
        trial.from && trial.from !== number - 1 && h("small", ` from ${trial.from}`),
        study.accepted === number && h("span.badge.good", "Accepted"),
      ),
      h("span", trial.name ?? (scenario && whatWasTried(study, trial, scenario))),
      criteria
        ? [...new Set([aim, scenario && overallOf(scenario, criteria)])].filter(Boolean).map(figure)
        : badge(trial),
    );
    return h("li", link);
  };
  const list = h("ol", study.trials.map(entry));
  requestAnimationFrame(() => {
    const { offsetLeft, offsetTop } = list.children[shown.number - 1];
    list.scrollTo(offsetLeft - list.clientWidth / 2, offsetTop - list.clientHeight / 2);
  });
  return h("nav.history", { "aria-label": "Trials" }, h("h2", "Trials"), list);
}

/** For trials that have ended while another is on show. The rest of the view stays as it is. */
export async function updateHistory({ study: { id }, trial, scenario, signal }) {
  const study = await get(`/studies/${id}`, { signal });
  document
    .querySelector(".history")
    ?.replaceWith(history({ study, trial: study.trials[trial.number - 1], scenario }));
}

/** The gain since the trial before, and beside it the cost. */
export function gains({ study, trial, scenario, job }) {
  const [{ criteria, promised_gain: promised }, before] = [trial, parentOf(study, trial)];
  if (!criteria || !before?.criteria) return null;
  const [aim, overall] = [aimOf(trial), overallOf(scenario, criteria)];
  const names = [...new Set([aim, overall])].filter((name) => name in before.criteria);
  const figure = (name) => {
    const change = changeOf(name, before.criteria, criteria);
    const share = before.criteria[name] ? ` (${percent(Math.abs(change / before.criteria[name]))})` : "";
    const moved = h(
      `span.${isBetter(scenario, name, change) ? "better" : "worse"}`,
      `${changeInWords(criteria, name, change)}${share}`,
    );
    const detail = change ? [moved, " than in"] : "the same as in";
    return tile(criterion(name), amountIn(criteria, name), [detail, ` trial ${before.number}`]);
  };
  const isHeldBack =
    trial.actual_gain === 0 &&
    !trial.rebase &&
    (job.result.prices?.length || job.result.bottlenecks?.length) > 0;
  return [
    h(
      "dl.tiles",
      names.map(figure),
      promised > 0 &&
        tile(
          "Expected gain",
          amountIn(criteria, aim, promised),
          "the least that the loosening was sure to bring",
        ),
    ),
    isHeldBack &&
      notice(
        "plain",
        `Nothing was gained, as the other goals leave no room. ${overall ? "Take one of the plans below, or loosen" : "Loosen"} ` +
          `what is listed under “What holds ${inSentence(aim)} back”.`,
      ),
  ];
}
