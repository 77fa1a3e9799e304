// Plans, studies and plants, newest first.

import { get } from "../api.js";
import { h } from "../dom.js";
import { address } from "../navigation.js";
import { badge, heading } from "../parts.js";
import { moment } from "../words.js";

const line = (href, title, detail, mark) =>
  h("li", h("div", h("a", { href }, title), h("small", detail)), mark);

export const LISTS = {
  jobs: {
    title: "Plans",
    path: "/jobs",
    about: "Single plans, and the runs of plants. Trials are under their studies.",
    empty: "There are no plans here.",
    entry: (job) =>
      !job.study &&
      line(
        `#/jobs/${job.id}`,
        job.name ?? job.plant ?? "Unnamed plan",
        moment(job.created_at) + (job.plant ? `, a run of ${job.plant}` : ""),
        badge(job),
      ),
  },
  studies: {
    title: "Studies",
    path: "/studies",
    about: "A study improves a plan step by step, until you accept it.",
    empty: "There are no studies yet. Open a plan and choose “Explore trade-offs”.",
    entry: (study) =>
      line(
        `#/studies/${study.id}`,
        study.name ?? "Unnamed study",
        moment(study.created_at),
        study.accepted && h("span.badge.good", `Trial ${study.accepted} accepted`),
      ),
  },
  plants: {
    title: "Plants",
    path: "/plants",
    about: "A plant is planned again as each new forecast comes in.",
    empty: "There are no plants yet. Open a plan and choose “Follow as a plant”.",
    entry: (plant) =>
      line(
        `#/plants/${encodeURIComponent(plant.key)}`,
        plant.key,
        [plant.name, plant.next_run_at && `next run ${moment(plant.next_run_at)}`].filter(Boolean).join(", "),
      ),
  },
};

const listView =
  ({ title, path, about, empty, entry }) =>
  async (page) => {
    const { cursor } = page.query;
    const found = await get(`${path}?${new URLSearchParams({ limit: 100, ...(cursor && { cursor }) })}`, {
      signal: page.signal,
    });
    const entries = found.items.map(entry).filter(Boolean);
    page.show(
      title,
      heading(title, about, h("a.button.primary", { href: "#/new" }, "New scenario")),
      h("section.card", entries.length ? h("ul.offers", entries) : h("p.none", empty)),
      found.next_cursor &&
        h("div.actions", h("a.button", { href: address(path, { cursor: found.next_cursor }) }, "Older")),
    );
  };

export const jobsView = listView(LISTS.jobs);
export const studiesView = listView(LISTS.studies);
export const plantsView = listView(LISTS.plants);
