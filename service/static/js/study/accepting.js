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

async function settled(job) {
  const { result, error } = await ended(job, null, () => {});
  if (!result)
    throw new Error(`The plant was made, but the decision could not be repeated in it. ${error ?? ""}`);
  return result;
}

/**
 * Repeats the decision in a study of the plant's first run. Later runs carry a goal that is typed, but not one
 * that comes with an alternative, so the levels that only suit these periods are taken as an alternative.
 */
async function acceptAgain({ study, trial, scenario }, run) {
  const { goals, minimize, maximize } = scenario;
  const overall = overallOf(scenario, trial.criteria);
  const criteria = [...new Set([overall, aimOf(trial), ...Object.keys(goals)])];
  const targets = Object.fromEntries(criteria.map((name) => [name, trial.criteria[name]]));
  await settled(run.id);
  const again = `/studies/${(await post("/studies", { job: run.id, name: study.name })).id}`;
  const { points } = await settled(
    (await post(`${again}/alternatives`, { method: "priorities", criteria, targets })).id,
  );
  const isTyped = (name) => !points.length || (name !== overall && !trial.automatic_goals.includes(name));
  const typed = Object.keys(goals)
    .filter(isTyped)
    .map((name) => [pointer("goals", name), goals[name]]);
  const set = { ...points[0]?.trial.set, ...Object.fromEntries(typed) };
  const made = await post(`${again}/trials`, { name: trial.name, minimize, maximize, set });
  await settled(made.job);
  await post(`${again}/accept`, { trial: made.number, by: study.acceptance.by, note: study.acceptance.note });
}

/** The plant gets the trial's scenario without its goals, which suit only its own periods. */
export function followTrial(shown) {
  const { study, trial, scenario } = shown;
  const { goals, minimize, maximize, ...plain } = scenario;
  const isBest = !Object.keys(goals).length && (maximize ?? minimize) === overallOf(scenario, trial.criteria);
  askToFollow(
    { ...plain, name: study.name ?? plain.name },
    isBest ? undefined : (run) => acceptAgain(shown, run),
  );
}
