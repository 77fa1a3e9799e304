// Plans, studies and plants, newest first, each with what it costs and how it stands.

import { get, patch, remove } from "../api.js";
import { fill, h } from "../dom.js";
import { address, refresh } from "../navigation.js";
import { ask, badge, field, heading, table } from "../parts.js";
import { moment, moneyIn, sentence } from "../words.js";

const AT_ONCE = 50;

/** An entry is {path, name, title, detail, currency, standing}; `standing` may be a promise. */
export const LISTS = {
  jobs: {
    title: "Plans",
    noun: "plan",
    path: "/jobs",
    about: "Single plans, and the runs of plants. Trials are under their studies.",
    empty: "There are no plans here.",
    goesWith: "Its result goes with it. A study that was made from it stays.",
    entry: (job) =>
      !job.study && {
        path: `/jobs/${job.id}`,
        name: job.name,
        title: job.name ?? job.plant ?? "Unnamed plan",
        detail: moment(job.created_at) + (job.plant ? `, a run of ${job.plant}` : ""),
        currency: job.currency,
        standing: job,
        isPartOfPlant: Boolean(job.plant),
      },
  },
  studies: {
    title: "Studies",
    noun: "study",
    path: "/studies",
    about: "A study improves a plan step by step, until you accept it.",
    empty: "There are no studies yet. Open a plan and choose “Explore trade-offs”.",
    goesWith: "All of its trials go with it.",
    entry: (study) => ({
      path: `/studies/${study.id}`,
      name: study.name,
      title: study.name ?? "Unnamed study",
      detail: moment(study.created_at),
      currency: study.currency,
      standing: study,
    }),
  },
  plants: {
    title: "Plants",
    noun: "plant",
    path: "/plants",
    about: "A plant is planned again as each new forecast comes in.",
    empty: "There are no plants yet. Open a plan and choose “Follow as a plant”.",
    goesWith: "All of its forecasts, actuals and runs go with it, and its schedule stops.",
    entry(plant, signal) {
      const path = `/plants/${encodeURIComponent(plant.key)}`;
      const next = plant.next_run_at && `next run ${moment(plant.next_run_at)}`;
      return {
        path,
        name: plant.name,
        title: plant.name ?? plant.key,
        detail: [plant.name && plant.key, next].filter(Boolean).join(", "),
        currency: plant.currency,
        standing: latestRun(path, signal),
      };
    },
  },
};

/** With the figures of the trial that was accepted in its place, if one was. */
async function latestRun(path, signal) {
  const { items } = await get(`${path}/runs?limit=5`, { signal });
  const run = items.find(({ withdrawn }) => !withdrawn) ?? {};
  if (!run.accepted) return run;
  const { result } = await get(`/jobs/${run.accepted}`, { signal });
  return { ...run, status: result.status, criteria: result.criteria, accepted: null };
}

function statusOf({ accepted, state, status }) {
  if (accepted) return h("span.badge.good", `Trial ${accepted} accepted`);
  return (status ?? state) && badge({ state, status });
}

function costOf({ criteria }, currency) {
  if (criteria?.total_cost == null) return "";
  const profit = criteria.profit != null && h("small", `profit ${moneyIn(currency, criteria.profit)}`);
  return [moneyIn(currency, criteria.total_cost), profit];
}

/** The cost and the status, which are filled in as soon as they are known. */
function figuresOf({ standing, currency }) {
  const [cost, status] = [h("span.number"), h("span")];
  Promise.resolve(standing).then(
    (known) => [fill(cost, costOf(known, currency)), fill(status, statusOf(known))],
    (error) => fill(status, h("small", sentence(error.message))),
  );
  return { cost, status };
}

const linkTo = ({ path, title, detail }) => h("div", h("a", { href: `#${path}` }, title), h("small", detail));

export function shortEntry(entry) {
  const { cost, status } = figuresOf(entry);
  return h("li", linkTo(entry), cost, status);
}

async function rename({ noun }, { path, name }) {
  const input = h("input", { value: name, required: true, maxlength: 200, pattern: ".*\\S.*" });
  const work = () => patch(path, { name: input.value.trim() });
  const answer = ask(`Rename this ${noun}`, field("Name", input), { confirm: "Rename", work });
  input.select();
  if (await answer) refresh();
}

async function discard({ noun, goesWith }, { path, title }) {
  const warning = h("p", `${goesWith} This cannot be undone.`);
  const choices = { confirm: `Delete the ${noun}`, work: () => remove(path) };
  if (await ask(`Delete ${title}?`, warning, choices)) refresh();
}

function row(list, entry) {
  const { cost, status } = figuresOf(entry);
  const button = (label, act) =>
    h(
      "button.small",
      { type: "button", "aria-label": `${label} ${entry.title}`, onclick: () => act(list, entry) },
      label,
    );
  const buttons = h(
    "div.actions",
    button("Rename", rename),
    !entry.isPartOfPlant && button("Delete", discard),
  );
  return [linkTo(entry), status, cost, buttons];
}

const listView = (list) => async (page) => {
  const [{ title, path, about, empty }, { signal, query }] = [list, page];
  const entries = [];
  let { cursor } = query;
  // Trials are left out, and there may be whole pages of them.
  do {
    const search = new URLSearchParams({ limit: AT_ONCE, ...(cursor && { cursor }) });
    const found = await get(`${path}?${search}`, { signal });
    entries.push(...found.items.map((item) => list.entry(item, signal)).filter(Boolean));
    cursor = found.next_cursor;
  } while (cursor && entries.length < AT_ONCE / 2);
  const columns = ["Name", "Status", "Total cost", h("span.silent", "Rename or delete")];
  const rows = entries.map((entry) => row(list, entry));
  page.show(
    title,
    heading(title, about, h("a.button.primary", { href: "#/new" }, "New scenario")),
    h("section.card.listing", rows.length ? table(title, columns, rows, 2) : h("p.none", empty)),
    cursor && h("div.actions", h("a.button", { href: address(path, { cursor }) }, "Older")),
  );
};

export const jobsView = listView(LISTS.jobs);
export const studiesView = listView(LISTS.studies);
export const plantsView = listView(LISTS.plants);
