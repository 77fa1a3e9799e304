// The verdict on a plan outside a study, with remedies that plan again.

import { post } from "../api.js";
import { go } from "../navigation.js";
import { verdict } from "../plan/verdict.js";
import { setAt } from "../scenario.js";

const LONGEST_NAME = 200;

async function planAgain(job, scenario, { name, set }) {
  const mended = structuredClone(scenario);
  for (const [path, value] of Object.entries(set)) setAt(mended, path, value);
  const suffix = `, ${name.toLowerCase()}`;
  const fullName = job.name ? job.name.replace(suffix, "") + suffix : name;
  mended.name = fullName.length > LONGEST_NAME ? job.name : fullName;
  go(`#/jobs/${(await post("/jobs", mended)).id}`);
}

/** A plant learns only from a study of its run, so a run is mended there. */
async function tryInStudy(job, { name, set }) {
  const study = await post("/studies", { job: job.id });
  await post(`/studies/${study.id}/trials`, { name, set });
  go(`#/studies/${study.id}`);
}

export const verdictOnJob = (job, scenario) =>
  verdict(job.result, scenario, (remedy) =>
    job.plant ? tryInStudy(job, remedy) : planAgain(job, scenario, remedy),
  );
