// A plant: what its tabs share, and planning it again.

import { get, post } from "../api.js";
import { fill, h } from "../dom.js";
import { go, refresh } from "../navigation.js";
import { action, ask, heading, notice } from "../parts.js";
import { accuracyTab } from "../plant/accuracy.js";
import { actualsTab } from "../plant/actuals.js";
import { forecastsTab } from "../plant/forecasts.js";
import { overviewTab } from "../plant/overview.js";
import { stands } from "../plant/runs.js";
import { scenarioTab } from "../plant/scenario.js";
import { settingsTab } from "../plant/settings.js";
import { announced, tabOf, unsavedOf } from "../plant/unsaved.js";
import { ended, hasEnded, timeLimitOf } from "../waiting.js";
import { listed, period, useCurrency } from "../words.js";

const RUNS_AT_ONCE = 24;
const LOOK_AGAIN_MS = 15_000;
const TABS = [
  ["", "Plan", overviewTab],
  ["forecasts", "Forecasts", forecastsTab],
  ["actuals", "Actuals", actualsTab],
  ["accuracy", "Accuracy", accuracyTab],
  ["settings", "Settings", settingsTab],
  ["scenario", "Scenario", scenarioTab],
];

function navigation(path, chosen) {
  const link = ([tab, title]) =>
    h("a", { id: `tab-${tab}`, href: tabOf(path, tab), "aria-current": tab === chosen && "page" }, title);
  return h("nav.tabs", { "aria-label": "Views" }, TABS.map(link));
}

function newsNotice({ forecast, actuals, settings }, latest) {
  const changes = [
    forecast.length > 0 &&
      `the forecast for ${forecast.length > 3 ? `${forecast.length} families` : listed(forecast)}`,
    actuals.length > 0 && `the actuals of ${listed(actuals.map(period), 3)}`,
    settings && "the settings or the scenario",
  ].filter(Boolean);
  if (!latest || !changes.length) return null;
  const text = `Changed since run ${latest.number}: ${changes.join("; ")}. Plan again to take that in.`;
  return notice("busy", h("p", text));
}

function unsavedNotice(path) {
  const elsewhere = unsavedOf(path).filter(([at]) => at !== location.hash);
  const links = elsewhere.flatMap(([href, title], at) => [at > 0 && ", ", h("a", { href }, title)]);
  return links.length > 0 && notice("warn", h("p", "Not saved yet: ", links, "."));
}

async function planFrom(path, start) {
  const unsaved = unsavedOf(path).map(([, title]) => title);
  const text = h("p", `You have not saved ${listed(unsaved)}.`);
  if (unsaved.length && !(await ask("Plan without your changes?", text, { confirm: "Plan without them" })))
    return;
  await post(`${path}/runs`, { start });
  go(`#${path}`);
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

async function fetched(path, { signal, query }) {
  const runsFrom = (cursor) =>
    get(`${path}/runs?${new URLSearchParams({ limit: RUNS_AT_ONCE, ...(cursor && { cursor }) })}`, {
      signal,
    });
  const runs = await runsFrom();
  let older = runs;
  while (!older.items.some(stands) && older.next_cursor) older = await runsFrom(older.next_cursor);
  // After the runs: a run that fails in between would otherwise leave the next start a period too late.
  const [plant, news] = await Promise.all([get(path, { signal }), get(`${path}/news`, { signal })]);
  return { path, plant, news, runs, runsFrom, latest: older.items.find(stands), query, signal };
}

export async function plantView(page, key) {
  const shown = await fetched(`/plants/${key}`, page);
  const { path, plant, runs, latest, signal } = shown;
  const [tab, , draw] = TABS.find(([each]) => each === page.query.tab) ?? TABS[0];
  const [unfinished, progress] = [runs.items.findLast((run) => !hasEnded(run)), h("div")];
  useCurrency(plant.scenario.currency);
  const content = await draw(shown);
  const buttons = [
    latest && action(`Plan ${period(latest.start)} again`, () => planFrom(path, latest.start)),
    action(`Plan from ${period(plant.next_start)}`, () => planFrom(path, plant.next_start), {
      kind: tab ? "" : "primary",
    }),
  ];
  const name = plant.name ?? plant.key;
  page.show(
    name,
    heading(name, name !== plant.key && plant.key, !unfinished && buttons),
    navigation(path, tab),
    announced(),
    !unfinished && newsNotice(shown.news, latest),
    unsavedNotice(path),
    progress,
    content,
  );
  // Other tabs are not drawn again unasked, since something may be being typed in them.
  if (!unfinished) return tab || refreshOnNewRun(path, runs.items[0], signal);
  const showPanel = (panel) => fill(progress, panel);
  await ended(unfinished.job, signal, showPanel, async () => timeLimitOf(plant.scenario));
  if (!tab) return signal.aborted || refresh();
  return showPanel(
    notice("plain", h("p", h("a", { href: `#${path}` }, `Run ${unfinished.number}`), " has ended.")),
  );
}
