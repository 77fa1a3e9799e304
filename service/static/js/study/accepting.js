// Recording the decision, and following it as a plant.

import { post } from "../api.js";
import { h } from "../dom.js";
import { hereWith, refresh } from "../navigation.js";
import { ask, field, notice } from "../parts.js";
import { askToFollow } from "../plant/following.js";
import { pointer } from "../scenario.js";
import { ended } from "../waiting.js";
import { aimOf, moment } from "../words.js";
import { untried } from "./drafts.js";
import { overallOf } from "./trials.js";

const LAST_NAME = "mcapp accepted by";

export async function askToAccept(shown) {
  const { study, trial } = shown;
  const by = h("input", { maxlength: 200, autocomplete: "name", value: localStorage.getItem(LAST_NAME) });
  const note = h("textarea", { maxlength: 2000, rows: 3 });
  const work = async () => {
    await post(`/studies/${study.id}/accept`, {
      trial: trial.number,
      by: by.value.trim(),
      note: note.value.trim(),
    });
    localStorage.setItem(LAST_NAME, by.value.trim());
  };
  const content = [
    untried(shown),
    study.accepted && h("p", `It takes the place of trial ${study.accepted}.`),
    study.plant && h("p", `It becomes the current plan of ${study.plant}.`),
    field("Your name", by),
    field("Why this plan", note, "Both are shown with the plan, and in its report."),
  ];
  if (await ask(`Accept trial ${trial.number}`, content, { confirm: "Accept", work, kind: "accepting" }))
    refresh();
}

export function acceptedNotice({ acceptance: { by, note, at } }) {
  return notice(
    "good",
    h(
      "p",
      h("b", "This is the accepted plan. "),
      at && `Accepted${by ? ` by ${by}` : ""} on ${moment(at)}. `,
      h("a", { href: hereWith({ tab: "tables" }) }, "See its tables"),
    ),
    note && h("p.note", note),
  );
}

/**
 * A trial's goals are levels that suit its own periods. So the plant gets the scenario without them, and the
 * trial is then accepted in a study of the plant's first run, from which later runs carry what lasts.
 */
export function followTrial({ study, trial, scenario }) {
  const { goals = {}, minimize, maximize, ...plain } = scenario;
  const isPlain = !Object.keys(goals).length && aimOf(trial) === overallOf(scenario, trial.criteria);
  const acceptAgain = async (run) => {
    await ended(run.id, null, () => {});
    const again = await post("/studies", { job: run.id, name: study.name });
    const set = Object.fromEntries(
      Object.keys(trial.criteria).map((name) => [pointer("goals", name), goals[name] ?? null]),
    );
    const made = await post(`/studies/${again.id}/trials`, { name: trial.name, minimize, maximize, set });
    await ended(made.job, null, () => {});
    const { by, note } = study.acceptance;
    await post(`/studies/${again.id}/accept`, { trial: made.number, by, note });
  };
  askToFollow({ ...plain, name: study.name ?? plain.name }, isPlain ? undefined : acceptAgain);
}
