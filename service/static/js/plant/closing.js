// The form for one period's actuals, typed, pasted or read from a file.

import { post, remove } from "../api.js";
import { fill, h } from "../dom.js";
import { refusal } from "../editor/uploading.js";
import { focusFirstFault, plainly, showFaults } from "../faults.js";
import { fileButton } from "../forecast.js";
import { numberInput } from "../grid.js";
import { go, refresh } from "../navigation.js";
import { action, card, field, notice } from "../parts.js";
import { horizonOf, periodsFrom, pointer, stepsOf } from "../scenario.js";
import { counted, number, period, sentence } from "../words.js";
import { bodyOf, figureGrid, figuresIn } from "./figures.js";
import { announce, forget, keep, tabOf } from "./unsaved.js";

const FILES = ".csv,.tsv,.txt,.xlsx,.xlsb,.xls,.ods";
const column = (title, part, ...more) => ({ title, pathOf: (name) => pointer(part, name, ...more) });

function underWay(form, { products }, label) {
  const given = [...form.figures.keys()].map(stepsOf).filter(([part]) => part === "receipts");
  const leadOf = ({ routes = [] }) => Math.max(0, ...routes.map((each) => each.lead_time ?? 0));
  const isOrdered = (each) => leadOf(each) || each.receipts || given.some(([, name]) => name === each.name);
  const names = products.filter(isOrdered).map((each) => each.name);
  const count = Math.min(horizonOf(products), Math.max(2, ...products.map(leadOf))) + 1;
  const periods = [...new Set([...periodsFrom(label, count), ...given.map((steps) => steps[2])])].sort();
  const columns = periods.map((each) => column(`Arriving in ${period(each)}`, "receipts", each));
  return names.length > 0 && figureGrid(form, "Orders under way", "Under way", names, columns);
}

function people(form, { classes }) {
  const total = (label, path, hint) => {
    const placeholder = form.planned.has(path) && number(form.planned.get(path), 1);
    const onValue = (value) => form.set(path, value);
    return field(
      label,
      numberInput(path, form.figures.get(path) ?? null, onValue, { unit: "units", placeholder }),
      hint,
    );
  };
  return h(
    "div.stack",
    figureGrid(
      form,
      "People",
      "Class",
      classes.map((each) => each.name),
      [column("Workers at the close", "workers")],
    ),
    h(
      "div.fields.two",
      total("Overtime worked", "/overtime", "In units of work; only policies use it"),
      total("Workers idle", "/idle", "Only policies use it"),
    ),
  );
}

function grids(form, scenario, label) {
  const columns = [
    column("Closing stock", "inventory"),
    column("Backlog", "backlog"),
    column("Actual demand", "demand"),
  ];
  const goods = figureGrid(
    form,
    "Stock and demand",
    "Family",
    scenario.products.map((each) => each.name),
    columns,
  );
  return [
    h("div.stack", goods, underWay(form, scenario, label)),
    scenario.workforce && people(form, scenario.workforce),
  ];
}

/** Posts are merged, so only what changed is sent, and a colleague's figures stay. To drop one, all are posted anew. */
async function save(path, label, saved, figures) {
  const changed = [...figures].filter(([place, value]) => saved.get(place) !== value);
  const blanked = [...saved.keys()].filter((place) => !figures.has(place));
  const known = figuresIn(await post(`${path}/actuals`, bodyOf(label, changed)));
  if (!blanked.length) return;
  await remove(`${path}/actuals/${label}`);
  saved.clear();
  for (const place of blanked) known.delete(place);
  if (known.size) await post(`${path}/actuals`, bodyOf(label, known));
}

/** `saved` and `planned` map pointers to figures. */
export function closingCard({ path, plant }, label, saved, planned) {
  const at = tabOf(path, "actuals", { period: label });
  const [figures, outcome, entries] = [new Map(saved), h("div"), h("div.closing")];
  const isEdited = () =>
    figures.size !== saved.size || [...figures].some(([place, value]) => saved.get(place) !== value);
  const set = (place, value) => {
    if (value === null) figures.delete(place);
    else figures.set(place, value);
    if (isEdited()) keep(at, `the actuals of ${period(label)}`, element);
    else forget(at);
  };
  const redraw = (remark) => {
    fill(entries, grids({ figures, planned, set, redraw, read }, plant.scenario, label));
    fill(outcome, remark && notice("warn", h("p", remark)));
  };
  const mark = (faults) => {
    const line = (each) => h("p", `${stepsOf(each.pointer).at(-1) ?? ""}: ${plainly(each.detail)}`);
    const unplaced = showFaults(entries, faults).slice(0, 10);
    fill(
      outcome,
      notice(
        "bad",
        h("b", `Not saved: ${counted(faults.length, "figure needs", "figures need")} correcting`),
        unplaced.map(line),
      ),
    );
    focusFirstFault(entries);
  };
  const read = async (file) => {
    try {
      const query = new URLSearchParams({ plant: plant.key, period: label });
      const { actuals, errors, warnings } = await post(`/actuals/read?${query}`, file);
      if (errors.length) return fill(outcome, refusal(file, { faults: errors }));
      const found = figuresIn(actuals);
      for (const [place, value] of found) set(place, value);
      redraw();
      const title = h("b", `${file.name} gave ${counted(found.size, "figure")}. Check them, then save.`);
      return fill(
        outcome,
        notice(
          warnings.length ? "warn" : "good",
          title,
          warnings.map((text) => h("p", sentence(text))),
        ),
      );
    } catch (error) {
      return fill(outcome, refusal(file, error));
    }
  };
  const submit = async () => {
    if (!isEdited())
      throw new Error("Nothing has been changed. Grey figures are the plan's, and need no saving.");
    try {
      await save(path, label, saved, figures);
    } catch (error) {
      if (error.status !== 422) throw error;
      return mark(error.faults);
    }
    forget(at);
    announce(
      notice(
        "good",
        h("p", `The actuals of ${period(label)} are saved. They count in runs that start after it.`),
      ),
    );
    return go(at);
  };
  const discard = () => {
    forget(at);
    refresh();
  };
  const element = card(
    `Close ${period(label)}`,
    "Type, paste or upload what really happened. Grey is what the plan expected, and a blank is taken to have gone as planned. Stock without a backlog means no backlog, and the reverse.",
    h("div.actions", fileButton("Upload actuals", FILES, read)),
    outcome,
    entries,
    h(
      "div.actions",
      action("Save the actuals", submit, { kind: "primary" }),
      action("Discard changes", discard),
    ),
  );
  redraw();
  return element;
}
