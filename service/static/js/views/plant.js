// A plant: its runs, its forecasts and what comes next.

import { get, getOnce, post } from "../api.js";
import { fill, h } from "../dom.js";
import { forecastUpload } from "../forecast.js";
import { address, go, refresh } from "../navigation.js";
import { action, badge, card, field, heading, notice, select, table, tile, withUnit } from "../parts.js";
import { sum } from "../plan/figures.js";
import { sinceLastPlan } from "../plant/changes.js";
import { scheduleInWords } from "../plant/following.js";
import { ended, hasEnded, timeLimitOf } from "../waiting.js";
import { horizonOf } from "../scenario.js";
import { aimInWords, counted, inSentence, moment, money, number, period, signed, span, reworded } from "../words.js";
import { openAsStudy } from "./job.js";

const RUNS_AT_ONCE = 24;
const FORECASTS_SHOWN = 5;
const LARGEST_SMALL_PLAN = 1000;
const LOOK_AGAIN_MS = 15_000;

/** Totals of different horizons cannot be compared, so the change comes from the run's own result. */
function movementLink(run, isSmall, signal) {
  const link = h("a", { href: address(`/jobs/${run.job}`, { tab: "changes" }) }, "See how it moved");
  const show = ({ changes }) =>
    changes?.periods.length
      ? fill(link, signed(sum(changes.cost), money).replace("–", "no change"))
      : link.replaceWith("–");
  // If this fails, the link still leads to the figures.
  if (isSmall) get(`/jobs/${run.job}/result`, { signal }).then(show, () => null);
  return link;
}

function runsTable(runs, { products }, signal) {
  const isSmall = products.length * horizonOf(products) <= LARGEST_SMALL_PLAN;
  const row = (run) => [
    withUnit(
      h("a", { href: `#/jobs/${run.job}` }, `Run ${run.number}`),
      `${moment(run.created_at)}, ${run.trigger === "schedule" ? "on schedule" : "on request"}`,
    ),
    withUnit(period(run.start), run.superseded && "since replaced"),
    [badge(run), run.error && h("small.wrapped", reworded(run.error))],
    money(run.criteria?.total_cost),
    run.criteria ? movementLink(run, isSmall, signal) : "–",
    run.state === "succeeded" &&
      action("Open as a study", () => openAsStudy(run.job), {
        kind: "small",
        "aria-label": `Open run ${run.number} as a study`,
      }),
  ];
  return table(
    "Runs",
    ["Run", "Plans from", "Outcome", "Total cost", "Change in cost", ""],
    runs.map(row),
    3,
  );
}

function forecastsCard(path, forecasts) {
  const list = h("div");
  const row = ({ version, source, created_at: made, report }) => [
    `Forecast ${version}`,
    moment(made),
    source,
    span([report.first_period, report.last_period]),
    number(report.products.length),
    number(report.total_quantity),
  ];
  const show = ({ items }) =>
    fill(
      list,
      items.length > 0 &&
        table(
          "Forecasts",
          ["Forecast", "Received", "Source", "Covers", "Families", "Units"],
          items.map(row),
          4,
        ),
    );
  const sources = [...new Set(forecasts.items.map((each) => each.source))];
  // Sources add up, so a file sent under a new one would be counted on top of the forecast that it is to replace.
  const source =
    sources.some((each) => each !== "default") &&
    select(
      sources.map((each) => [each, each]),
      sources[0],
    );
  const upload = forecastUpload(async (file, query) => {
    if (source) query.set("source", source.value);
    const { report } = await post(`${path}/forecasts?${query}`, file);
    show(await get(`${path}/forecasts?limit=${FORECASTS_SHOWN}`));
    return report;
  });
  show({ items: forecasts.items.slice(0, FORECASTS_SHOWN) });
  const controls = h("div.filters", source && field("Updates the forecast from", source), upload.button);
  return card(
    "Forecasts",
    "A CSV or Excel file. It replaces the periods that it covers, from the next run on.",
    controls,
    upload.outcome,
    list,
  );
}

function trouble(run) {
  if (run?.state === "failed")
    return notice(
      "bad",
      h("b", `The last run, from ${period(run.start)}, failed`),
      h("p", reworded(run.error)),
    );
  if (run?.state !== "succeeded" || run.criteria || run.accepted) return null;
  return notice(
    "bad",
    h("b", `The last run, from ${period(run.start)}, has no plan`),
    h("a", { href: `#/jobs/${run.job}` }, "See why, and what would repair it"),
  );
}

/** A trial that was accepted in a study of the run has taken the place of the run's own plan. */
function currentPlan(run, accepted) {
  const { criteria } = accepted ?? run;
  const name = "profit" in criteria ? "profit" : "total_cost";
  const text = accepted ? `Open the trial accepted for run ${run.number}` : `Open run ${run.number}`;
  return [
    h("a", { href: `#/jobs/${run.accepted ?? run.job}` }, text),
    `, ${inSentence(name)} ${money(criteria[name])}`,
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

function carriedNotice({ study, trial, goals, ...aim }) {
  const link = h("a", { href: address(`/studies/${study}`, { trial }) }, `accepted trial ${trial}`);
  return notice(
    "plain",
    h(
      "p",
      "Later runs follow the ",
      link,
      `: its limits, ${counted(Object.keys(goals).length, "goal")}, and ${aimInWords(aim)}.`,
    ),
  );
}

/** A schedule or a colleague can start a run while the view is open. */
function refreshOnNewRun(path, newest, signal) {
  const look = async () => {
    const found = document.hidden ? null : await get(`${path}/runs?limit=1`, { signal }).catch(() => null);
    if (found && found.items[0]?.job !== newest?.job) refresh();
  };
  const timer = setInterval(look, LOOK_AGAIN_MS);
  signal.addEventListener("abort", () => clearInterval(timer));
}

export async function plantView(page, key) {
  const { signal, query } = page;
  const path = `/plants/${key}`;
  const runsPage = (more) =>
    get(`${path}/runs?${new URLSearchParams({ limit: RUNS_AT_ONCE, ...more })}`, { signal });
  const firstPage = await runsPage();
  const [newest, runs] = [
    firstPage.items,
    query.cursor ? await runsPage({ cursor: query.cursor }) : firstPage,
  ];
  // After the runs: a run that fails in between would otherwise leave the next start a period too late.
  const [plant, forecasts] = await Promise.all([get(path, { signal }), get(`${path}/forecasts`, { signal })]);
  const latest = newest.find((run) => run.criteria || run.accepted);
  const unfinished = newest.findLast((run) => !hasEnded(run));
  const resultOf = async (job) => job && (await getOnce(`/jobs/${job}`, { signal })).result;
  const [result, accepted] = await Promise.all([latest?.job, latest?.accepted].map(resultOf));
  const run = (start) => () => post(`${path}/runs`, { start }).then(() => go(`#${path}`));
  const progress = h("div");
  page.show(
    plant.key,
    heading(
      plant.key,
      plant.name !== plant.key && plant.name,
      latest && !unfinished && action(`Plan ${period(latest.start)} again`, run(latest.start)),
      !unfinished &&
        action(`Plan from ${period(plant.next_start)}`, run(plant.next_start), { kind: "primary" }),
    ),
    trouble(newest[0]),
    progress,
    summary(plant, latest, accepted),
    plant.carried && carriedNotice(plant.carried),
    forecastsCard(path, forecasts),
    result?.plan && sinceLastPlan(result, `How run ${latest.number} moved`),
    card(
      "Runs",
      "A total covers the run's own horizon. A change is against the plan before, in the periods that they share.",
      runs.items.length
        ? runsTable(runs.items, plant.scenario, signal)
        : h("p.none", "This plant has not been planned yet."),
      runs.next_cursor &&
        h("div.actions", h("a.button", { href: address(path, { cursor: runs.next_cursor }) }, "Older runs")),
    ),
  );
  if (!unfinished) return refreshOnNewRun(path, newest[0], signal);
  await ended(
    unfinished.job,
    signal,
    (panel) => fill(progress, panel),
    async () => timeLimitOf(plant.scenario),
  );
  return signal.aborted || refresh();
}
