// The list of trials, and how the one on show came out.

import { h } from "../dom.js";
import { hereWith } from "../navigation.js";
import { badge, notice, tile } from "../parts.js";
import { aimOf, amount, criterion, inSentence } from "../words.js";
import { parentOf, whatWasTried } from "./trials.js";

export function history({ study, trial: shown, scenario }) {
  const entry = (trial) => {
    const [{ number, criteria }, aim] = [trial, aimOf(trial)];
    const link = h(
      "a",
      {
        id: `trial-${number}`,
        href: hereWith({ trial: number, other: null, found: null }),
        "aria-current": trial === shown && "step",
      },
      h(
        "b",
        `Trial ${number}`,
        trial.from && trial.from !== number - 1 && h("small", ` from ${trial.from}`),
        study.accepted === number && h("span.badge.good", "Accepted"),
      ),
      scenario && h("span", whatWasTried(study, trial, scenario)),
      criteria ? h("small", `${criterion(aim)} ${amount(aim, criteria[aim])}`) : badge(trial),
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

export function gains({ study, trial, job }) {
  const [{ criteria, promised_gain: promised, actual_gain: actual }, aim] = [trial, aimOf(trial)];
  const [better, worse] = trial.maximize ? ["more", "less"] : ["less", "more"];
  if (!criteria || actual === null) return null;
  const before = parentOf(study, trial);
  const isHeldBack =
    actual === 0 && !trial.rebase && (job.result.prices?.length || job.result.bottlenecks?.length) > 0;
  const tiles = h(
    "dl.tiles",
    tile(
      criterion(aim),
      amount(aim, criteria[aim]),
      `was ${amount(aim, before.criteria[aim])} in trial ${before.number}`,
    ),
    tile(
      "Promised gain",
      promised === null ? "None" : amount(aim, promised),
      promised === null ? "only loosening comes with a promise" : "the least you were told to expect",
    ),
    tile(
      "Actual gain",
      amount(aim, actual),
      `${actual > 0 ? better : actual < 0 ? `a loss: ${worse}` : "no change in"} ${inSentence(aim)}`,
    ),
  );
  return [
    tiles,
    isHeldBack &&
      notice(
        "plain",
        `Nothing was gained yet. Look under “What holds ${inSentence(aim)} back” for what to loosen.`,
      ),
  ];
}
