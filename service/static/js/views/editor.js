// The form from which a scenario is planned.

import { get, post } from "../api.js";
import { fill, h } from "../dom.js";
import {
  blankScenario,
  dropDraft,
  fitsTheForm,
  keepDraft,
  keptDraft,
  readFiles,
  setHorizon,
} from "../editor/draft.js";
import {
  costsGrid,
  demandButtons,
  demandGrid,
  horizonCard,
  pager,
  ROWS_AT_ONCE,
  rulesCard,
  stockGrid,
  workforceCard,
} from "../editor/sections.js";
import { focusFirstFault, plainly, showFaults } from "../faults.js";
import { forecastUpload } from "../forecast.js";
import { go, refresh } from "../navigation.js";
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

const PARTS = {
  horizon: horizonCard,
  demand: demandGrid,
  demandButtons,
  costs: costsGrid,
  costsPager: (editor) => pager(editor, "costs"),
  stock: stockGrid,
  stockPager: (editor) => pager(editor, "stock"),
  workforce: workforceCard,
  rules: rulesCard,
};

class Editor {
  firstRow = 0;
  #faults = [];
  #address = location.hash;
  #slots = Object.fromEntries(["summary", "remark", ...Object.keys(PARTS)].map((name) => [name, h("div")]));

  constructor(scenario) {
    this.scenario = scenario;
    this.forecast = forecastUpload((file, query) => this.#takeForecast(file, query));
    const slots = this.#slots;
    const demandHint = "In units. Type, paste a block from a spreadsheet, or upload a CSV or Excel file.";
    this.element = h(
      "div.stack",
      slots.summary,
      slots.horizon,
      card(
        "Demand",
        demandHint,
        h("div.actions", this.forecast.button),
        this.forecast.outcome,
        slots.remark,
        slots.demand,
        slots.demandButtons,
      ),
      card(
        "Work and costs",
        "Work can be counted in hours or any other unit. Use one currency throughout.",
        slots.costs,
        slots.costsPager,
      ),
      card("Stock", null, slots.stock, slots.stockPager),
      slots.workforce,
      slots.rules,
    );
    this.redraw();
  }

  set(path, value) {
    setAt(this.scenario, path, value);
    keepDraft(this.#address, this.scenario);
    if (!this.#faults.length) return;
    this.#faults = this.#faults.filter(({ pointer }) => !`${pointer}/`.startsWith(`${path}/`));
    this.#showFaults();
  }

  // These follow a field's change event, and wait so that the focus has arrived where it was going.
  redrawDemand = () => setTimeout(() => this.#draw("demand"));
  redrawNames = () => setTimeout(() => this.#draw("costs", "stock"));

  /** After rows or columns have moved, when the faults' pointers may no longer hold. */
  redraw(remark) {
    this.#faults = [];
    fill(this.#slots.remark, remark && notice("plain", remark));
    this.turnTo(this.firstRow);
  }

  turnTo(family) {
    const row = Math.min(family, this.scenario.products.length - 1);
    this.firstRow = row - (row % ROWS_AT_ONCE);
    this.#draw(...Object.keys(PARTS));
  }

  #draw(...parts) {
    const focused = document.activeElement;
    const selector = focused.dataset.pointer
      ? `[data-pointer="${focused.dataset.pointer}"]`
      : focused.id && `#${focused.id}`;
    for (const part of parts) fill(this.#slots[part], PARTS[part](this));
    this.#showFaults();
    const again = selector && !focused.isConnected && this.element.querySelector(selector);
    if (again) again.focus();
    if (again?.value === focused.value && focused.selectionStart != null)
      again.setSelectionRange(focused.selectionStart, focused.selectionEnd);
    keepDraft(this.#address, this.scenario);
  }

  #showFaults() {
    const elsewhere = ({ pointer, detail }) => {
      const drop =
        detail.startsWith("unknown field") &&
        action("Leave it out", () => this.set(pointer, null), { kind: "small" });
      return h("p", pointer && h("code", pointer), ` ${plainly(detail)} `, drop);
    };
    const [count, unplaced] = [this.#faults.length, showFaults(this.element, this.#faults)];
    const title = h("b", `${counted(count, "value needs", "values need")} correcting`);
    fill(this.#slots.summary, count > 0 && notice("bad", title, unplaced.slice(0, 10).map(elsewhere)));
  }

  mark(faults) {
    const family = faults.map(({ pointer }) => pointer.match(/^\/products\/(\d+)/)?.[1]).find(Boolean);
    this.#faults = faults;
    this.turnTo(Number(family ?? this.firstRow));
    scrollTo(0, 0);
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
  const scenario = uploaded
    ? (uploaded.scenario ?? blankScenario())
    : (keptDraft(location.hash) ?? (await startingPoint(page.query, page.signal)));
  if (!fitsTheForm(scenario)) throw new Error("This is not a production scenario that the form can show.");
  const editor = new Editor(scenario);
  const startOver = () => {
    if (!confirm("Discard what you have entered here?")) return;
    dropDraft();
    refresh();
  };
  const buttons = [
    action("Save as a file", () => saveScenario(editor.scenario)),
    action("Make the plan", () => editor.plan(), { kind: "primary" }),
  ];
  page.show(
    "Your scenario",
    heading(
      "Your scenario",
      "Demand, costs and people. Grey text shows what a blank means.",
      action("Start over", startOver),
    ),
    editor.element,
    h("div.actions.footer", buttons),
  );
  if (uploaded?.faults) editor.mark(uploaded.faults);
  if (uploaded?.forecast) await editor.forecast.upload(uploaded.forecast);
}
