// One plan, or one run of a plant.

import { get, getOnce, post } from "../api.js";
import { h } from "../dom.js";
import { address, go } from "../navigation.js";
import { action, badge, heading, tabs } from "../parts.js";
import { glance } from "../plan/glance.js";
import { planTables } from "../plan/tables.js";
import { sinceLastPlan } from "../plant/changes.js";
import { askToFollow } from "../plant/following.js";
import { reviewTabs } from "../review/tabs.js";
import { ofJob, unlessGone } from "../review/versions.js";
import { isLinear } from "../scenario.js";
import { verdictOnJob } from "../study/mending.js";
import { pricesCard } from "../study/prices.js";
import { ended, timeLimitOf, withoutResult } from "../waiting.js";
import { aimInWords, moment, span, useCurrency } from "../words.js";

export async function openAsStudy(job) {
  go(`#/studies/${(await post("/studies", { job })).id}`);
}

async function tabbed(scenario, job, query) {
  const { result } = job;
  const [said, review] = [verdictOnJob(job, scenario), reviewTabs(scenario, job, ofJob(scenario, job))];
  if (!result.criteria && !(query.tab === "families" && review.families)) return said;
  const views = Object.entries({
    plan: result.plan && ["Plan", () => glance(scenario, result, query.family, job)],
    ...review,
    tables: result.criteria && ["Tables", () => planTables(scenario, job, query.family)],
    changes: job.plant && result.criteria && ["Since the last plan", () => sinceLastPlan(result)],
    savings: result.criteria && ["Savings", () => pricesCard(scenario, result)],
  }).filter(([, view]) => view);
  const [tab, [, draw]] = views.find(([name]) => name === query.tab) ?? views[0];
  const titles = tabs(Object.fromEntries(views.map(([name, [title]]) => [name, title])), tab);
  // An impossible pin is told of beside the grid, which stays where it was.
  return result.criteria ? [said, titles, await draw()] : [titles, await draw(), said];
}

function frame(page, job, scenario, ...content) {
  const [name, { result }] = [job.name ?? job.plant ?? "Unnamed plan", job];
  const isProduction = scenario && !isLinear(scenario);
  const facts = [
    result?.periods.length && span(result.periods),
    result && `aiming for ${aimInWords(result)}`,
    `made ${moment(job.created_at)}`,
  ];
  page.show(
    name,
    heading(
      [name, badge({ state: job.state, status: result?.status })],
      facts.filter(Boolean).join(" · "),
      job.plant && h("a.button", { href: `#/plants/${encodeURIComponent(job.plant)}` }, "Go to the plant"),
      isProduction && h("a.button", { href: address("/new", { job: job.id }) }, "Edit the scenario"),
      !job.plant &&
        result?.plan &&
        scenario.start &&
        h("button", { onclick: () => askToFollow(scenario) }, "Follow as a plant"),
      result &&
        action("Explore trade-offs", () => openAsStudy(job.id), { kind: result.criteria ? "primary" : "" }),
    ),
    content,
  );
}

export async function jobView(page, id) {
  const { signal, query } = page;
  const posted = () => getOnce(`/jobs/${id}/scenario`, { signal });
  // The scenario of a run or a trial is not known until it has been solved.
  const findLimit = async ({ plant, study }) =>
    study
      ? null
      : timeLimitOf(
          plant ? (await get(`/plants/${encodeURIComponent(plant)}`, { signal })).scenario : await posted(),
        );
  let job = await ended(id, signal, (panel, unfinished) => frame(page, unfinished, null, panel), findLimit);
  const study = job.study && (await unlessGone(get(`/studies/${job.study}`, { signal })));
  if (study) {
    const trial = study.trials.find((each) => each.job === id);
    return location.replace(
      address(`/studies/${job.study}`, trial ? { trial: trial.number } : { tab: "tradeoffs" }),
    );
  }
  // A plant keeps the job of a trial that it follows, also when the study is deleted.
  if (job.study) job = await get(`/jobs/${id}`, { signal });
  const { result } = job;
  if (!result) return frame(page, job, job.plant ? null : await posted(), withoutResult(job));
  const scenario = result.scenario ?? (await posted());
  useCurrency(scenario.currency);
  return frame(page, job, scenario, await tabbed(scenario, job, query));
}
