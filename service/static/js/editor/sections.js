// The parts of the form. Each takes the editor: {scenario, firstRow, set, redraw}.

import { h } from "../dom.js";
import { clearFault } from "../faults.js";
import { grid, numberInput } from "../grid.js";
import { card, field, select, withUnit } from "../parts.js";
import { periodsOf, valueAt } from "../scenario.js";
import { counted, number, period } from "../words.js";
import { followRenaming, newFamily, setHorizon } from "./draft.js";
import { pasteDemand, pasteFields } from "./pasting.js";

export const ROWS_AT_ONCE = 20;
const MOST_PERIODS = 160;
const MOST_CLASSES = 10;

// A field's name, its heading, its unit, and what a blank means.
const FAMILY_FIELDS = [
  ["labor_per_unit", "Work", "per unit", "1"],
  ["initial_inventory", "Opening stock", "units", "0"],
  ["ending_inventory_min", "Ending stock", "units, at least", "0"],
  ["holding_cost", "Holding cost", "per unit and period", "0"],
  ["unit_cost", "Materials cost", "per unit", "0"],
  ["subcontract_cost", "Subcontract cost", "per unit", "not allowed"],
  ["backlog_cost", "Late cost", "per unit and period", "not allowed"],
  ["lost_sale_cost", "Lost sale cost", "per unit", "not allowed"],
];
const CLASS_FIELDS = [
  ["initial", "Workers today", "people"],
  ["wage", "Wage", "per worker and period"],
  ["productivity", "Work done", "per worker and period"],
  ["attrition", "Leaving", "share per period", "0"],
  ["promotion", "Moving up a class", "share per period", "0"],
];

const amountAt = (editor, path, attributes) => numberInput(path, valueAt(editor.scenario, path), (value) => editor.set(path, value), attributes);
const amountField = (editor, path, label, hint, placeholder) => field(label, amountAt(editor, path, { placeholder }), hint);

function textAt(editor, path, attributes) {
  const oninput = ({ target }) => {
    clearFault(target);
    editor.set(path, target.value.trim() || null);
  };
  return h("input", { "data-pointer": path, value: valueAt(editor.scenario, path), autocomplete: "off", oninput, ...attributes });
}

function choiceField(editor, path, label, choices) {
  const choose = (text) => editor.set(path, choices.find(([value]) => `${value}` === text)[0]);
  return field(label, select(choices, valueAt(editor.scenario, path), choose, { "data-pointer": path }));
}

function changing(editor, label, change, attributes) {
  const onclick = () => {
    change();
    editor.redraw();
  };
  return h("button.small", { type: "button", onclick, ...attributes }, label);
}

export function horizonCard(editor) {
  const { scenario } = editor;
  const resize = ({ target }) => {
    if (target.reportValidity()) setHorizon(scenario, target.valueAsNumber);
    editor.redrawDemand();
  };
  const count = h("input", { type: "number", id: "periods", required: true, min: 1, max: MOST_PERIODS, value: scenario.products[0].demand.length, onchange: resize });
  const fields = h(
    "div.fields",
    field("Name", textAt(editor, "/name", { placeholder: "optional" })),
    choiceField(editor, "/bucket", "Planned by", [["month", "Month"], ["week", "Week"], ["quarter", "Quarter"]]),
    field("First period", textAt(editor, "/start", { onchange: editor.redrawDemand }), "2027-01, 2027-W05 or 2027-Q1"),
    field("Number of periods", count),
  );
  return card("What to plan", null, fields);
}

const shownFamilies = ({ scenario, firstRow }) => [...scenario.products.entries()].slice(firstRow, firstRow + ROWS_AT_ONCE);
const calledBy = (family, at) => family.name || `Family ${at + 1}`;

function pager(editor, place) {
  const [{ firstRow }, count] = [editor, editor.scenario.products.length];
  const turn = (label, by, disabled) => changing(editor, label, () => (editor.firstRow += by), { disabled, id: `${place}-${label}` });
  const last = Math.min(count, firstRow + ROWS_AT_ONCE);
  return count > ROWS_AT_ONCE &&
    h("div.actions", h("span.muted", `${firstRow + 1} to ${last} of ${number(count)}`), turn("Previous", -ROWS_AT_ONCE, !firstRow), turn("Next", ROWS_AT_ONCE, last === count));
}

export function demandGrid(editor) {
  const { scenario } = editor;
  const [{ products }, labels] = [scenario, periodsOf(scenario).map(period)];
  const row = ([at, family]) => {
    let known = family.name;
    const renamed = () => {
      if (family.name && products.filter((each) => each.name === family.name).length === 1) followRenaming(scenario, known, (known = family.name));
      editor.redrawCosts();
    };
    const remove = () => followRenaming(scenario, products.splice(at, 1)[0].name, null);
    return h(
      "tr",
      h("th", { scope: "row" }, textAt(editor, `/products/${at}/name`, { "aria-label": `Name of family ${at + 1}`, placeholder: "Name", onchange: renamed })),
      labels.map((label, when) => h("td", amountAt(editor, `/products/${at}/demand/${when}`, { "aria-label": `${calledBy(family, at)}, ${label}` }))),
      h("td.number", products.length > 1 && changing(editor, "Remove", remove, { "aria-label": `Remove ${calledBy(family, at)}` })),
    );
  };
  const paste = (block, top, left) => editor.redraw(pasteDemand(scenario, block, editor.firstRow + top, left));
  const add = () => (editor.firstRow = products.push(newFamily(labels.length)) - 1);
  return [
    grid("Demand by family and period", ["Family", ...labels, ""], shownFamilies(editor).map(row), paste),
    h("div.toolbar", changing(editor, "Add a family", add, { id: "add-family" }), pager(editor, "demand")),
  ];
}

const headings = (fields) => fields.map(([, label, unit]) => withUnit(label, unit));
const fieldCells = (editor, base, owner, fields) =>
  fields.map(([name, label, , placeholder]) => h("td", amountAt(editor, `${base}/${name}`, { "aria-label": `${owner}, ${label.toLowerCase()}`, placeholder })));

export function costsGrid(editor) {
  const row = ([at, family]) => h("tr", h("th", { scope: "row" }, calledBy(family, at)), fieldCells(editor, `/products/${at}`, calledBy(family, at), FAMILY_FIELDS));
  const paste = (block, top, left) => {
    pasteFields(editor.scenario.products, FAMILY_FIELDS.map(([name]) => name), block, editor.firstRow + top, left);
    editor.redraw();
  };
  return [grid("Stock and costs by family", ["Family", ...headings(FAMILY_FIELDS)], shownFamilies(editor).map(row), paste), pager(editor, "costs")];
}

export function workforceCard(editor) {
  const { classes } = editor.scenario.workforce;
  const row = (_, at) =>
    h(
      "tr",
      h("th", { scope: "row" }, textAt(editor, `/workforce/classes/${at}/name`, { "aria-label": `Name of class ${at + 1}`, placeholder: "Name" })),
      fieldCells(editor, `/workforce/classes/${at}`, `Class ${at + 1}`, CLASS_FIELDS),
      h("td.number", classes.length > 1 && changing(editor, "Remove", () => classes.splice(at, 1), { "aria-label": `Remove class ${at + 1}` })),
    );
  const paste = (block, top, left) => {
    pasteFields(classes, ["name", ...CLASS_FIELDS.map(([name]) => name)], block, top, left);
    editor.redraw();
  };
  return card(
    "Workforce",
    "The most senior class comes first, and hires join the last. Count work in the same unit as above.",
    grid("Worker classes", ["Class", ...headings(CLASS_FIELDS), ""], classes.map(row), paste),
    h("div.actions", changing(editor, "Add a class", () => classes.push({}), { id: "add-class", disabled: classes.length >= MOST_CLASSES })),
    h(
      "div.fields",
      amountField(editor, "/workforce/hire_cost", "Cost of a hire", "per worker", "0"),
      amountField(editor, "/workforce/fire_cost", "Cost of a layoff", "per worker", "0"),
      amountField(editor, "/workforce/overtime_fraction", "Most overtime", "0.2 is a fifth of regular time", "0"),
      amountField(editor, "/workforce/overtime_premium", "Overtime pay", "times the regular rate", "1.5"),
    ),
  );
}

export function rulesCard(editor) {
  const { resources, tiers, goals } = editor.scenario;
  const counts = [[resources?.length, "machine or line", "machines or lines"], [tiers?.length, "cost tier"], [Object.keys(goals ?? {}).length, "goal"]];
  const kept = counts.filter(([count]) => count).map((each) => counted(...each));
  return card(
    "Rules and limits",
    "These limits hold in every period. A study can change single periods.",
    h(
      "div.fields",
      amountField(editor, "/limits/hire", "Most hires", "workers per period", "no limit"),
      amountField(editor, "/limits/fire", "Most layoffs", "workers per period", "no limit"),
      amountField(editor, "/limits/workforce_min", "Smallest workforce", "workers", "no limit"),
      amountField(editor, "/limits/workforce_max", "Largest workforce", "workers", "no limit"),
      choiceField(editor, "/rules/layoff_order", "Layoffs", [["seniority", "Newest class first"], ["free", "From any class"]]),
      choiceField(editor, "/rules/work_order", "Overtime goes to", [["cheapest", "The cheapest class"], ["seniority", "The senior class first"]]),
      choiceField(editor, "/rules/whole_workers", "Headcounts", [[false, "May be fractions"], [true, "Whole people"]]),
      amountField(editor, "/options/time_limit", "Time to search", "seconds, at most", "60"),
    ),
    kept.length > 0 && h("p.muted", `Also kept from the scenario: ${kept.join(", ")}.`),
  );
}
