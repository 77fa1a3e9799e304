// The form from which a scenario is planned.

import { download, get } from "../api.js";
import { fill, h } from "../dom.js";
import { isCalendarUnused } from "../editor/calendar.js";
import {
  blankScenario,
  dropDraft,
  finished,
  fitsTheForm,
  keptDraft,
  postFiles,
  withRows,
} from "../editor/draft.js";
import { Editor } from "../editor/editor.js";
import { moveHorizon } from "../editor/horizon.js";
import { layout } from "../editor/layout.js";
import { plan, scenarioUpload, takeOver } from "../editor/uploading.js";
import { forecastUpload } from "../forecast.js";
import { refresh } from "../navigation.js";
import { action, ask, heading, notice } from "../parts.js";
import { saveScenario } from "../plan/downloads.js";
import { horizonOf } from "../scenario.js";
import { counted, listed, sentence, span } from "../words.js";

async function startingPoint({ job, example }, signal) {
  if (job) return get(`/jobs/${encodeURIComponent(job)}/scenario`, { signal });
  if (!example) return blankScenario();
  return (await get("/examples", { signal })).items.find((each) => each.name === example)?.scenario;
}

/** Only the periods and the demand are taken from the answer: all else keeps its dates. */
async function takeForecast(editor, forecast, query) {
  const sent = finished(editor.scenario);
  sent.products = sent.products.filter((each) => each.name);
  const { scenario: read, report } = await postFiles(`/scenarios/read?${query}`, {
    scenario: sent,
    forecast,
  });
  editor.change((scenario) => {
    const assumed = moveHorizon(scenario, read.start, horizonOf(read.products));
    const known = new Map(scenario.products.map((each) => [String(each.name), each]));
    const unnamed = scenario.products.filter((each) => !each.name);
    const hasFigures = ({ name, demand, ...others }) => Object.keys(others).length > 0;
    scenario.products = read.products.map(({ name, demand }) => ({
      ...known.get(String(name)),
      name,
      demand,
    }));
    scenario.products.push(...unnamed.filter(hasFigures));
    return `The forecast replaced all demand, for ${span(editor.periods)}. ${assumed || ""}`;
  });
  return report;
}

async function makePlan(editor) {
  const unused = "No class or machine has a figure for one day, so the working days would play no part.";
  const isSure = () => ask("Plan without the calendar?", h("p", unused), { confirm: "Plan without it" });
  if (isCalendarUnused(editor.scenario) && !(await isSure())) return;
  try {
    await plan(finished(editor.scenario));
  } catch (error) {
    if (error.status !== 422) throw error;
    editor.mark(error.faults);
  }
}

function readingOf({ file, scenario, warnings = [], matchedAt }) {
  const { products, resources, workforce } = scenario;
  const found = [
    counted(products.length, "family", "families"),
    resources?.length && counted(resources.length, "machine"),
    workforce && counted(workforce.classes.length, "worker class", "worker classes"),
  ];
  return notice(
    warnings.length ? "warn" : "good",
    h("b", `Read ${file.name}: ${listed(found.filter(Boolean))}`),
    warnings.map((text) => h("p", sentence(text))),
    matchedAt && h("p", h("a", { href: matchedAt }, "Back to the matching")),
  );
}

function footer(editor) {
  const asWorkbook = () =>
    download(
      "/scenarios/workbook",
      `${editor.scenario.name || "plant"}-scenario.xlsx`,
      finished(editor.scenario),
    );
  return h(
    "div.actions.footer",
    editor.status,
    action("Save as a workbook", asWorkbook),
    action("Save as JSON", () => saveScenario(finished(editor.scenario))),
    action("Make the plan", () => makePlan(editor), { kind: "primary" }),
  );
}

export async function editorView(page) {
  const [uploaded, address] = [takeOver(), location.hash];
  const scenario = uploaded?.scenario ?? keptDraft(address) ?? (await startingPoint(page.query, page.signal));
  if (!fitsTheForm(scenario)) throw new Error("This is not a production scenario that the form can show.");
  const editor = new Editor(withRows(scenario), page.signal);
  const forecast = forecastUpload((file, query) => takeForecast(editor, file, query));
  const upload = scenarioUpload("Open a workbook");
  const startOver = async () => {
    if (!(await ask("Discard what you have entered here?", null, { confirm: "Discard it" }))) return;
    dropDraft(address);
    refresh();
  };
  fill(editor.element, layout(editor, forecast));
  editor.draw();
  const about = "Demand, costs and people. Grey text shows what a blank means.";
  page.show(
    "Your scenario",
    heading("Your scenario", about, upload.button, action("Start over", startOver)),
    upload.outcome,
    uploaded?.scenario && readingOf(uploaded),
    editor.summary,
    editor.element,
    footer(editor),
  );
  if (uploaded?.scenario) {
    editor.touched();
    editor.mark(uploaded.errors, uploaded.warnings?.length > 0);
  }
  if (scenario === keptDraft(address) && !uploaded) editor.remark("This is your draft, as you left it.");
  if (uploaded?.forecast) await forecast.upload(uploaded.forecast);
}
