// The form from which a scenario is planned.

import { get, post } from "../api.js";
import { fill, h } from "../dom.js";
import { blankScenario, fitsTheForm, keepDraft, keptDraft, readFiles, setHorizon } from "../editor/draft.js";
import { costsGrid, demandGrid, horizonCard, ROWS_AT_ONCE, rulesCard, workforceCard } from "../editor/sections.js";
import { focusFirstFault, plainly, showFaults } from "../faults.js";
import { forecastUpload } from "../forecast.js";
import { go } from "../navigation.js";
import { action, card, heading, notice } from "../parts.js";
import { saveScenario } from "../plan/tables.js";
import { setAt } from "../scenario.js";
import { counted } from "../words.js";

let handedOver = null;

/** Opens the form on what was uploaded elsewhere: a `scenario` with its `faults`, or a `forecast` file. */
export function openInForm(uploaded) {
  handedOver = uploaded;
  go("#/new?from=file");
}

async function startingPoint({ job, example }, signal) {
  if (job) return get(`/jobs/${encodeURIComponent(job)}/scenario`, { signal });
  if (!example) return blankScenario();
  return (await get("/examples", { signal })).items.find((each) => each.name === example)?.scenario;
}

class Editor {
  firstRow = 0;
  faults = [];
  #address = location.hash;
  #slots = Object.fromEntries(["summary", "horizon", "remark", "demand", "costs", "rest"].map((name) => [name, h("div.stack")]));

  constructor(scenario) {
    this.scenario = scenario;
    this.forecast = forecastUpload((file, query) => this.#takeForecast(file, query));
    const slots = this.#slots;
    const demandHint = "In units. Type, paste a block from a spreadsheet, or upload a CSV or Excel file.";
    this.element = h(
      "div.stack",
      slots.summary,
      slots.horizon,
      card("Demand", demandHint, h("div.actions", this.forecast.button), this.forecast.outcome, slots.remark, slots.demand),
      card("Stock and costs", "Work can be counted in hours or any other unit. Use one currency throughout.", slots.costs),
      slots.rest,
    );
    this.redraw();
  }

  set(path, value) {
    setAt(this.scenario, path, value);
    this.faults = this.faults.filter(({ pointer }) => pointer !== path);
    if (!this.faults.length) fill(this.#slots.summary);
    keepDraft(this.#address, this.scenario);
  }

  // These follow a field's change event, and wait so that the focus has arrived where it was going.
  redrawDemand = () => setTimeout(() => this.#keepingFocus(() => fill(this.#slots.demand, demandGrid(this))));
  redrawCosts = () => setTimeout(() => this.#keepingFocus(() => fill(this.#slots.costs, costsGrid(this))));

  redraw(remark) {
    const [slots, row] = [this.#slots, Math.min(this.firstRow, this.scenario.products.length - 1)];
    this.firstRow = row - (row % ROWS_AT_ONCE);
    this.#keepingFocus(() => {
      fill(slots.horizon, horizonCard(this));
      fill(slots.remark, remark && notice("plain", remark));
      fill(slots.demand, demandGrid(this));
      fill(slots.costs, costsGrid(this));
      fill(slots.rest, workforceCard(this), rulesCard(this));
    });
  }

  #keepingFocus(draw) {
    const focused = document.activeElement;
    const selector = focused.dataset.pointer ? `[data-pointer="${focused.dataset.pointer}"]` : focused.id && `#${focused.id}`;
    draw();
    this.faults = [];
    fill(this.#slots.summary);
    showFaults(this.element, []);
    if (selector && !focused.isConnected) this.element.querySelector(selector)?.focus();
    keepDraft(this.#address, this.scenario);
  }

  mark(faults) {
    const family = faults.map(({ pointer }) => pointer.match(/^\/products\/(\d+)/)?.[1]).find(Boolean);
    this.firstRow = Number(family ?? this.firstRow);
    this.redraw();
    this.faults = faults;
    if (!faults.length) return;
    const elsewhere = ({ pointer, detail }) => {
      const drop = () => {
        this.set(pointer, null);
        this.mark(this.faults);
      };
      return h("p", pointer && h("code", pointer), ` ${plainly(detail)} `, detail.startsWith("unknown field") && action("Leave it out", drop, { kind: "small" }));
    };
    const summary = notice("bad", h("b", `${counted(faults.length, "value needs", "values need")} correcting`), showFaults(this.element, faults).slice(0, 10).map(elsewhere));
    fill(this.#slots.summary, summary).scrollIntoView({ block: "center" });
    focusFirstFault(this.element);
  }

  async #takeForecast(file, query) {
    const named = this.scenario.products.filter((each) => each.name);
    const { scenario, report } = await readFiles({ ...this.scenario, products: named }, file, query);
    setHorizon(scenario, scenario.products[0].demand.length);
    this.scenario = scenario;
    this.redraw();
    return report;
  }

  async plan() {
    try {
      go(`#/jobs/${(await post("/jobs", this.scenario)).id}`);
    } catch (error) {
      if (error.status !== 422) throw error;
      this.mark(error.faults);
    }
  }
}

export async function editorView(page) {
  const uploaded = handedOver;
  handedOver = null;
  const scenario = uploaded ? (uploaded.scenario ?? blankScenario()) : (keptDraft(location.hash) ?? (await startingPoint(page.query, page.signal)));
  if (!fitsTheForm(scenario)) throw new Error("This is not a production scenario that the form can show.");
  const editor = new Editor(scenario);
  const buttons = [action("Save as a file", () => saveScenario(editor.scenario)), action("Make the plan", () => editor.plan(), { kind: "primary" })];
  page.show("Your scenario", heading("Your scenario", "Demand, costs and people. Grey text shows what a blank means."), editor.element, h("div.actions.footer", buttons));
  if (uploaded?.faults) editor.mark(uploaded.faults);
  if (uploaded?.forecast) await editor.forecast.upload(uploaded.forecast);
}
