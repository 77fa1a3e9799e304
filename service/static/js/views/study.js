// A study: its trials, and one of them in detail.

import { get, getOnce, post } from "../api.js";
import { h } from "../dom.js";
import { address, hereWith, refresh } from "../navigation.js";
import { action, badge, heading, notice, tabs } from "../parts.js";
import { glance } from "../plan/glance.js";
import { planTables } from "../plan/tables.js";
import { verdict } from "../plan/verdict.js";
import { isLinear } from "../scenario.js";
import { alternatives } from "../study/alternatives.js";
import { comparison } from "../study/compare.js";
import { goalsCard } from "../study/goals.js";
import { gains, history } from "../study/history.js";
import { limitsCard } from "../study/limits.js";
import { pricesCard } from "../study/prices.js";
import { tryTrial, whatWasTried } from "../study/trials.js";
import { ended, hasEnded, timeLimitOf, withoutResult } from "../waiting.js";

function decision(shown) {
  const { scenario, job } = shown;
  if (!job.result.criteria) return null;
  return [
    gains(shown),
    goalsCard(shown),
    pricesCard(scenario, job.result, (set, form) => tryTrial(shown, { set }, form)),
  ];
}

async function tabbed(shown, query) {
  const { scenario, job } = shown;
  const { result } = job;
  const views = Object.entries({
    decide: ["Decide", () => decision(shown)],
    plan: result.plan && ["Plan", () => glance(scenario, result, query.family)],
    tables: result.criteria && ["Tables", () => planTables(scenario, job, query.family)],
    limits: !isLinear(scenario) && ["Limits", () => limitsCard(shown, query.family)],
    tradeoffs: result.criteria && ["Trade-offs", () => alternatives(shown, query.found)],
    compare: ["Compare", () => comparison(shown, query.other)],
  }).filter(([, view]) => view);
  const [tab, [, draw]] = views.find(([name]) => name === query.tab) ?? views[0];
  return [
    tabs(Object.fromEntries(views.map(([name, [title]]) => [name, title])), tab),
    (tab === "decide" || result.criteria) && verdict(result, () => tryTrial(shown, { set: result.repair })),
    await draw(),
  ];
}

function frame(page, shown, content) {
  const { study, trial, scenario } = shown;
  const name = study.name ?? "Unnamed study";
  const isAccepted = study.accepted === trial.number;
  const accept = () => post(`/studies/${study.id}/accept`, { trial: trial.number }).then(refresh);
  const files = h("a", { href: hereWith({ tab: "tables" }) }, "Download it from the tables");
  page.show(
    `${name}, trial ${trial.number}`,
    heading(
      [`${name}: trial ${trial.number}`, badge(trial)],
      scenario && whatWasTried(study, trial, scenario),
      study.plant &&
        h("a.button", { href: `#/plants/${encodeURIComponent(study.plant)}` }, "Go to the plant"),
      trial.from &&
        h(
          "a.button",
          { href: hereWith({ trial: trial.from, other: null, found: null }) },
          `Back to trial ${trial.from}`,
        ),
      trial.criteria && !isAccepted && action("Accept this plan", accept, { kind: "primary" }),
    ),
    h(
      "div.study",
      history(shown),
      h(
        "div.stack",
        isAccepted && notice("good", h("p", h("b", "This is the accepted plan. "), files, ".")),
        content,
      ),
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
  const solvedBy = async (each) =>
    (await getOnce(`/studies/${id}/trials/${each}`, { signal }, hasEnded)).scenario;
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
  const shown = { study, trial, job, signal, scenario: await nearestScenario() };
  const again = h(
    "div.actions",
    action("Try it again", () => tryTrial(shown, {})),
  );
  frame(page, shown, job.result ? await tabbed(shown, query) : [withoutResult(job), again]);
}
