// Every family by period, with production open to be typed over.

import { fieldAt, PRODUCTS, quantitiesOf } from "../catalogue.js";
import { fill, h } from "../dom.js";
import { refresh } from "../navigation.js";
import { card, field, notice, select } from "../parts.js";
import { everyFamily, isUsed, sum } from "../plan/figures.js";
import { counted, number, period } from "../words.js";
import { pinsCard, pinsOutcome, solved } from "./pinned.js";
import { pinsOf, placeOf } from "./pins.js";
import { replanningFor } from "./replanning.js";
import { familySheet } from "./sheet.js";

const FILTERS = {
  all: ["All families", () => true],
  pinned: ["With a pin", (row, pins) => pins.some(({ family }) => family === row.id)],
  short: ["Late or short", ({ family }) => isUsed([...family.backlog, ...family.lost])],
  bought: ["Bought in", ({ family }) => isUsed(family.subcontracted)],
};
const freshChoices = () => ({ quantity: "produced", words: "", filter: "all" });

let chosen = freshChoices();
/** By job: the version that was undone to get back to it. */
const undone = new Map();

async function lastWithPlan(version, now) {
  if (now?.result.plan) return now;
  return version.isPinning ? lastWithPlan(version.parent, await solved(version.parent)) : null;
}

function quantitiesIn(families) {
  const [made, ...others] = quantitiesOf(PRODUCTS);
  const held = others.filter(({ name }) => families.some((each) => isUsed(each[name] ?? [])));
  return [made, fieldAt("/products/*/demand"), ...held];
}

function figuresModel(periods, families, pins, unplanned) {
  const quantities = quantitiesIn(families);
  const quantity = quantities.find(({ name }) => name === chosen.quantity) ?? quantities[0];
  const pinned = new Map(pins.map((pin) => [placeOf(pin), pin]));
  const isTyped = quantity.name === "produced";
  const rows = families.map((family, id) => {
    const values = family[quantity.name] ?? periods.map(() => 0);
    return {
      id,
      family,
      name: family.name,
      values,
      last: quantity.level ? Math.max(...values) : sum(values),
    };
  });
  const format = ({ values }, value) => number(value, Math.max(...values) < 100 ? 1 : 0);
  const figure = (row, at) => {
    const place = placeOf({ family: row.id, at });
    const pin = isTyped && (unplanned.get(place) ?? pinned.get(place));
    const value = pin?.value ?? row.values[at];
    return {
      value,
      label: `${row.name}, ${period(periods[at])}`,
      text: pin?.value == null ? format(row, value) : number(value, 2),
      state: pin ? (unplanned.has(place) ? "unplanned" : "pinned") : "",
    };
  };
  const words = chosen.words.trim().toLowerCase();
  const isShown = (row) => row.name.toLowerCase().includes(words) && FILTERS[chosen.filter][1](row, pins);
  const peaks = families.map((each) => Math.max(...quantities.flatMap(({ name }) => each[name] ?? [])));
  const largest = pins.reduce((most, { value }) => Math.max(most, value), Math.max(999_999, ...peaks));
  const digits = number(largest, 0).length;
  return {
    periods,
    rows,
    digits,
    figure,
    format,
    isTyped,
    isShown,
    lastColumn: quantity.level ? "Highest" : "Total",
  };
}

function controls(families, onChange) {
  const choose = (name) => (value) => {
    chosen[name] = value;
    onChange();
  };
  const quantities = quantitiesIn(families).map(({ name, label }) => [name, label]);
  const filters = Object.entries(FILTERS).map(([name, [label]]) => [name, label]);
  const search = h("input", {
    type: "search",
    placeholder: "Part of its name",
    value: chosen.words,
    oninput: () => choose("words")(search.value),
  });
  return h(
    "div.filters",
    field("Show", select(quantities, chosen.quantity, choose("quantity"))),
    families.length > 1 && [
      field("Find a family", search),
      field("Only", select(filters, chosen.filter, choose("filter"))),
    ],
  );
}

function history(version, replanning) {
  const undo = () => {
    if (replanning.isBusy) return;
    if (replanning.unplanned.size) return refresh();
    if (!version.isPinning) return;
    undone.set(version.parent.job, version);
    version.parent.show();
  };
  const redo = () => replanning.isBusy || undone.get(version.job).show();
  const button = (label, onclick, isOpen) =>
    h("button", { type: "button", id: label, onclick, disabled: !isOpen }, label);
  return {
    undo,
    buttons: [button("Undo", undo, version.isPinning), button("Redo", redo, undone.has(version.job))],
  };
}

function keepGoals({ goals }) {
  const box =
    goals &&
    h("input", { type: "checkbox", checked: goals.areKept, onchange: () => (goals.areKept = box.checked) });
  return goals && h("label.check", box, "Keep this trial's goals when planning again");
}

function besideFigure({ name, family }, at, periods) {
  const told = [fieldAt("/products/*/demand"), ...quantitiesOf(PRODUCTS).slice(1)]
    .filter((each) => ["demand", "inventory"].includes(each.name) || family[each.name]?.[at] > 1e-6)
    .map((each) => `${each.label.toLowerCase()} ${number(family[each.name][at], 1)}`);
  return `${name}, ${period(periods[at])}: ${told.join(", ")}`;
}

/** Says what planning again is doing, in `outcome`. */
function watchedReplanning(version, outcome) {
  const button = (label, onclick) => h("button.small", { type: "button", onclick }, label);
  const onBusy = (panel) => fill(outcome, panel ?? h("p.muted", "Planning again…"));
  const onFailure = ({ message }) => {
    const choices = h(
      "div.actions",
      button("Try again", () => replanning.pin([])),
      button("Discard", refresh),
    );
    fill(outcome, notice("bad", h("b", "What you typed is not in the plan yet"), h("p", message), choices));
  };
  const replanning = replanningFor({ version, onBusy, onFailure });
  if (replanning.isBusy) onBusy();
  return replanning;
}

/** From one plan of the same families to the next, the choices stay, and so does the place on the page. */
function carryOver(sheet, families) {
  const [top, { id }, before] = [
    scrollY,
    document.activeElement,
    document.querySelector("family-sheet")?.model.rows,
  ];
  if (before?.length !== families.length || before.some(({ name }, at) => name !== families[at].name)) {
    chosen = freshChoices();
    return;
  }
  sheet.onShown = () => {
    scrollTo(0, top);
    if (id === "Undo" || id === "Redo") document.getElementById(id).focus({ preventScroll: true });
  };
}

export async function familiesView(scenario, { result }, version) {
  const [now, pins, { periods }] = [{ scenario, result }, pinsOf(scenario), result];
  const [planned, told] = await Promise.all([lastWithPlan(version, now), pinsOutcome(version, now, pins)]);
  const [outcome, fault, beside, count] = [
    h("div.outcome", { role: "status" }, told),
    h("p.fault", { role: "alert" }),
    h("span"),
    h("span"),
  ];
  const replanning = watchedReplanning(version, outcome);
  const enter = (edits) => {
    const isPinned = (edit) =>
      replanning.unplanned.has(placeOf(edit)) || pins.some((pin) => placeOf(pin) === placeOf(edit));
    const real = edits.filter((edit) => edit.value !== null || isPinned(edit));
    fault.textContent = "";
    if (!real.length) return;
    undone.delete(version.job);
    replanning.pin(real);
  };
  const listed = await pinsCard(version, scenario, pins, enter);
  if (!planned) return [outcome, listed];
  const [families, { undo, buttons }] = [
    everyFamily(planned.scenario, planned.result),
    history(version, replanning),
  ];
  const model = () => {
    const figures = figuresModel(periods, families, pins, replanning.unplanned);
    count.textContent = `${number(figures.rows.filter(figures.isShown).length)} of ${counted(families.length, "family", "families")}`;
    const onFocus = (row, at) => (beside.textContent = besideFigure(row, at, periods));
    return { ...figures, enter, undo, onFocus, refuse: (message) => (fault.textContent = message) };
  };
  const sheet = await familySheet();
  carryOver(sheet, families);
  sheet.model = model();
  return [
    card(
      "Families by period",
      "Type over a figure of what is made to pin it, and the rest is planned again. Empty a pinned figure to set it free.",
      h(
        "div.toolbar",
        controls(families, () => sheet.show(model())),
        h("div.actions", keepGoals(version), buttons),
      ),
      outcome,
      sheet,
      h("div.toolbar.muted", beside, count),
      fault,
    ),
    listed,
  ];
}
