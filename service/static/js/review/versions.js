// A plan among those made before it, alike for a plain job and a study's trial.
//
//   job, scenario()    its job's id, and what that solves
//   parent             the version that it was made from
//   isPinning          whether only pins tell it from its parent
//   isHere(), show()   whether the address names it, and turning to it
//   next(set)          starts a version with these edits
//   goals              of a trial whose goals could be kept: {areKept}

import { getOnce, post } from "../api.js";
import { address, go, here } from "../navigation.js";
import { hasEnded } from "../waiting.js";
import { boundsAsEdits, boundsAt, isPin, onlyPins, withEdits } from "./pins.js";

const MOST_REMEMBERED = 500;

// The service does not know that one job was made from another, so this browser keeps that.
const lineage = () => new Map(JSON.parse(localStorage.getItem("pinned from")));
function remember(job, parent) {
  localStorage.setItem(
    "pinned from",
    JSON.stringify([...lineage().set(job, parent)].slice(-MOST_REMEMBERED)),
  );
}

function turnTo(path, query) {
  const { tab, family } = here().query;
  go(address(path, { ...query, tab, family }));
}

export const jobOf = (version) => getOnce(`/jobs/${version.job}`, {}, hasEnded);

function plainJob(id, known, parents = lineage()) {
  const scenario = async () => known ?? getOnce(`/jobs/${id}/scenario`);
  return {
    job: id,
    scenario,
    parent: parents.has(id) ? plainJob(parents.get(id), null, parents) : null,
    isPinning: parents.has(id),
    isHere: () => here().path === `/jobs/${id}`,
    show: () => turnTo(`/jobs/${id}`),
    async next(set) {
      const edited = withEdits(await scenario(), set);
      const made = await post("/jobs", edited);
      remember(made.id, id);
      return plainJob(made.id, edited);
    },
  };
}

function studyTrial(study, trial, goals) {
  const path = `/studies/${study.id}`;
  const parent = trial.from ? studyTrial(study, study.trials[trial.from - 1]) : null;
  return {
    job: trial.job,
    scenario: async () =>
      (await getOnce(`${path}/trials/${trial.number}`, {}, hasEnded)).scenario ?? parent.scenario(),
    parent,
    goals,
    isPinning: onlyPins(trial),
    isHere: () => here().path === path && Number(here().query.trial) === trial.number,
    show: () => turnTo(path, { trial: trial.number }),
    async next(set) {
      const made = await post(`${path}/trials`, { from: trial.number, set, rebase: !goals?.areKept });
      return studyTrial({ ...study, trials: study.trials.slice(0, trial.number) }, made, goals);
    },
  };
}

/** The goals that a first plan sets itself would forbid almost any pin, so they are never kept. */
export function inStudy({ study, trial }) {
  const followsGoals = Boolean(trial.from) && !trial.rebase;
  return studyTrial(study, trial, followsGoals ? { areKept: onlyPins(trial) } : null);
}

/** A plant learns only from a study of its run, so a run's pins are made there. */
export function ofJob(scenario, job) {
  const version = plainJob(job.id, job.name ? { ...scenario, name: job.name } : scenario);
  async function next(set) {
    const study = await post("/studies", { job: job.id });
    return studyTrial(study, study.trials[0]).next(set);
  }
  return job.plant ? { ...version, next } : version;
}

/** Nothing, if it has since been deleted. */
export const unlessGone = (promise) =>
  promise.catch((error) => {
    if (error.status !== 404) throw error;
  });

/** The edits for these pins. Taking one out brings back the limits that it replaced. */
export async function editsFor(version, pins) {
  const set = {};
  for (const pin of pins) Object.assign(set, boundsAsEdits(pin, [pin.value, pin.value]));
  let freed = pins.filter(({ value }) => value === null);
  for (let each = version; each && freed.length; each = each.parent) {
    const scenario = await unlessGone(each.scenario());
    if (!scenario) continue;
    const bounds = freed.map((pin) => boundsAt(scenario, pin));
    freed.forEach((pin, at) => isPin(bounds[at]) || Object.assign(set, boundsAsEdits(pin, bounds[at])));
    freed = freed.filter((_, at) => isPin(bounds[at]));
  }
  return set;
}
