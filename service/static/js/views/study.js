// A study: its trials, and one of them in detail.

import { get, getOnce } from "../api.js";
import { h } from "../dom.js";
import { address, hereWith } from "../navigation.js";
import { action, badge, heading, tabs } from "../parts.js";
import { glance } from "../plan/glance.js";
import { planTables } from "../plan/tables.js";
import { verdict } from "../plan/verdict.js";
import { reviewTabs } from "../review/tabs.js";
import { inStudy } from "../review/versions.js";
import { isLinear } from "../scenario.js";
import { acceptedNotice, askToAccept, followTrial } from "../study/accepting.js";
import { alternatives } from "../study/alternatives.js";
import { comparison } from "../study/compare.js";
import { untried } from "../study/drafts.js";
import { goalsCard } from "../study/goals.js";
import { gains, history } from "../study/history.js";
import { limitsCard } from "../study/limits.js";
import { premiumsCard } from "../study/premiums.js";
import { pricesCard } from "../study/prices.js";
import { tryTrial, whatWasTried } from "../study/trials.js";
import { whatIfs } from "../study/what-if.js";
import { ended, hasEnded, timeLimitOf, withoutResult } from "../waiting.js";
import { useCurrency } from "../words.js";

function decision(shown) {
  const { scenario, job } = shown;
  if (!job.result.criteria) return null;
  return [
    gains(shown),
    premiumsCard(shown),
    goalsCard(shown),
    pricesCard(scenario, job.result, (set, form) => tryTrial(shown, { set }, form)),
  ];
}

/** A repair loosens the study's own goals as far as it must. Any other remedy starts afresh without them. */
function verdictOn(shown) {
  const { trial, scenario, job } = shown;
  const automatic = trial.automatic_goals;
  const mend = ({ name, set, isRepair }) =>
    tryTrial(shown, { name, set, rebase: !isRepair && automatic.length > 0 });
  return verdict(job.result, scenario, mend, automatic);
}

async function tabbed(shown, query) {
  const { scenario, job } = shown;
  const { result } = job;
  const views = Object.entries({
    decide: ["Decide", () => decision(shown)],
    plan: result.plan && ["Plan", () => glance(scenario, result, query.family, job)],
    ...reviewTabs(scenario, job, inStudy(shown)),
    tables: result.criteria && ["Tables", () => planTables(scenario, job, query.family)],
    whatif: !isLinear(scenario) && ["What if", () => whatIfs(shown)],
    limits: !isLinear(scenario) && ["Limits", () => limitsCard(shown, query)],
    tradeoffs: result.criteria && ["Trade-offs", () => alternatives(shown, query.found)],
    compare: ["Compare", () => comparison(shown, query)],
  }).filter(([, view]) => view);
  const [tab, [, draw]] = views.find(([name]) => name === query.tab) ?? views[0];
  return [
    tabs(Object.fromEntries(views.map(([name, [title]]) => [name, title])), tab),
    untried(shown, tab),
    (tab === "decide" || result.criteria) && verdictOn(shown),
    await draw(),
  ];
}

function actions(shown) {
  const { study, trial, scenario } = shown;
  const isAccepted = study.accepted === trial.number;
  const link = (href, text) => h("a.button", { href }, text);
  const turnTo = (number) => hereWith({ trial: number, other: null, beside: null, found: null });
  return [
    study.plant && link(`#/plants/${encodeURIComponent(study.plant)}`, "Go to the plant"),
    trial.from && link(turnTo(trial.from), `Back to trial ${trial.from}`),
    trial.criteria &&
      !isAccepted &&
      action("Accept this plan", () => askToAccept(shown), { kind: "primary" }),
    isAccepted && !study.plant && scenario?.start && action("Follow as a plant", () => followTrial(shown)),
  ];
}

function frame(page, shown, content) {
  const { study, trial, scenario } = shown;
  const name = study.name ?? "Unnamed study";
  const tried = [trial.name, scenario && whatWasTried(study, trial, scenario)];
  page.show(
    `${name}, trial ${trial.number}`,
    heading(
      [`${name}: trial ${trial.number}`, badge(trial)],
      tried.filter(Boolean).join(" · "),
      actions(shown),
    ),
    h(
      "div.study",
      history(shown),
      h("div.stack", study.accepted === trial.number && acceptedNotice(study), content),
    ),
  );
}

export async function studyView(page, id) {
  const { query, signal } = page;
  let study = await get(`/studies/${id}`, { signal });
  const number = Number(query.trial ?? study.accepted ?? study.trials.length);
  let trial = study.trials[number - 1];
  if (!trial) throw new Error(`This study has no trial ${query.trial}.`);
  // A shared link must keep pointing to this trial when others are added.
  window.history.replaceState(null, "", address(`/studies/${id}`, { ...query, trial: number }));
  useCurrency(study.currency);
  const inFull = (each) =>
    getOnce(`/studies/${id}/trials/${each}`, { signal }, ({ next_goals: goals }) => goals);
  const solvedBy = async (each) => (await inFull(each)).scenario;
  const nearestScenario = async () => (await solvedBy(number)) ?? (trial.from && solvedBy(trial.from));
  let scenario = null;
  const findLimit = async () => timeLimitOf((scenario = await nearestScenario()));
  const job = await ended(
    trial.job,
    signal,
    (panel) => frame(page, { study, trial, scenario }, panel),
    findLimit,
  );
  if (!hasEnded(trial)) study = await get(`/studies/${id}`, { signal });
  trial = study.trials[number - 1];
  scenario = await nearestScenario();
  const shown = { study, trial, job, signal, scenario, goals: (await inFull(number)).next_goals ?? {} };
  useCurrency(scenario?.currency);
  const again = h(
    "div.actions",
    action("Try it again", () => tryTrial(shown, {})),
  );
  frame(page, shown, job.result ? await tabbed(shown, query) : [withoutResult(job), again]);
}
