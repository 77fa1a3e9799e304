// A plant's first tab: its current plan, why that moved, and its runs.

import { getOnce, remove } from "../api.js";
import { h } from "../dom.js";
import { refresh } from "../navigation.js";
import { action, ask, notice, tile } from "../parts.js";
import { horizonOf } from "../scenario.js";
import { aimInWords, counted, inSentence, moment, money, period } from "../words.js";
import { sinceLastPlan } from "./changes.js";
import { scheduleInWords } from "./following.js";
import { measureOf, runsCard, trouble } from "./runs.js";
import { tabOf } from "./unsaved.js";
import { runWarnings } from "./warnings.js";

/** A trial that was accepted in a study of the run has taken the place of the run's own plan. */
function currentPlan(run, accepted) {
  const { criteria } = accepted ?? run;
  const text = accepted ? `Open the trial accepted for run ${run.number}` : `Open run ${run.number}`;
  return [
    h("a", { href: `#/jobs/${accepted ? run.accepted : run.job}` }, text),
    criteria && `, ${inSentence(measureOf(criteria))} ${money(criteria[measureOf(criteria)])}`,
  ];
}

function summary(plant, latest, accepted) {
  const { scenario, schedule, frozen } = plant;
  const horizon = counted(horizonOf(scenario.products), scenario.bucket ?? "month");
  return h(
    "dl.tiles",
    tile(
      "Current plan",
      latest ? `From ${period(latest.start)}` : "None yet",
      latest && currentPlan(latest, accepted),
    ),
    tile(
      "Next scheduled run",
      plant.next_run_at ? moment(plant.next_run_at) : "None",
      schedule ? scheduleInWords(schedule) : "it runs only when asked",
    ),
    tile(
      "Horizon",
      horizon,
      frozen ? `hires and layoffs stand for the first ${frozen}` : "every period can be replanned",
    ),
  );
}

/** The trial's job leads to its study while that exists, and outlives it. */
function carriedNotice(path, { job, trial, goals, ...aim }) {
  const name = `accepted trial ${trial}`;
  const stop = async () => {
    const text = "The current plan stays. Later runs go by the plant's own scenario alone.";
    const work = () => remove(`${path}/carried`);
    if (await ask(`Stop following trial ${trial}?`, h("p", text), { confirm: "Stop following", work }))
      refresh();
  };
  const words = `: its limits, ${counted(Object.keys(goals).length, "goal")}, and ${aimInWords(aim)}.`;
  return notice(
    "plain",
    h(
      "div.toolbar.level",
      h("p", "Later runs follow the ", job ? h("a", { href: `#/jobs/${job}` }, name) : name, words),
      action("Stop following it", stop, { kind: "small" }),
    ),
  );
}

/** Null if the job is gone: an earlier release deleted an accepted trial with its study. */
export async function resultOf(job, signal) {
  try {
    return job ? (await getOnce(`/jobs/${job}`, { signal })).result : null;
  } catch (error) {
    if (error.status === 404) return null;
    throw error;
  }
}

export async function overviewTab(shown) {
  const { path, plant, latest, runs, query, signal } = shown;
  const [result, accepted] = await Promise.all(
    [latest?.job, latest?.accepted].map((job) => resultOf(job, signal)),
  );
  return [
    trouble(
      path,
      runs.items.find((run) => !run.withdrawn),
    ),
    summary(plant, latest, accepted),
    plant.carried && carriedNotice(path, plant.carried),
    result && runWarnings(result, `What run ${latest.number} had to assume`, tabOf(path, "scenario")),
    result?.plan && (result.changes || result.why_moved) && sinceLastPlan(result, `run ${latest.number}`),
    runsCard(shown, query.cursor ? await shown.runsFrom(query.cursor) : runs),
  ];
}
