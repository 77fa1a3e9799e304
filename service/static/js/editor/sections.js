// The parts of the form. Each takes the Editor of views/editor.js.

import { h } from "../dom.js";
import { grid } from "../grid.js";
import { card, field, withUnit } from "../parts.js";
import { periodsOf } from "../scenario.js";
import { counted, CRITERIA_IN_ORDER, criterion, number, period } from "../words.js";
import { amountAt, amountField, changing, choiceField, textAt } from "./controls.js";
import { followRenaming, newFamily, setHorizon } from "./draft.js";
import { pasteDemand, pasteFields } from "./pasting.js";

export const ROWS_AT_ONCE = 20;
const MOST_PERIODS = 160;
const MOST_CLASSES = 10;

// A field's name, its heading, its unit, and what a blank means.
const COST_FIELDS = [
  ["labor_per_unit", "Work", "per unit", "1"],
  ["holding_cost", "Holding cost", "per unit and period", "0"],
  ["unit_cost", "Materials cost", "per unit", "0"],
  ["subcontract_cost", "Subcontract cost", "per unit", "never"],
  ["subcontract_max", "Most bought in", "units per period", "no limit"],
  ["backlog_cost", "Late cost", "per unit and period", "never"],
  ["lost_sale_cost", "Lost sale cost", "per unit", "never"],
];
const STOCK_FIELDS = [
  ["initial_inventory", "Opening stock", "units", "0"],
  ["initial_backlog", "Opening backlog", "units", "0"],
  ["inventory_min", "Least stock", "units, each period", "0"],
  ["inventory_max", "Most stock", "units, each period", "no limit"],
  ["ending_inventory_min", "Least at the end", "units", "0"],
  ["ending_inventory_max", "Most at the end", "units", "no limit"],
];
const CLASS_FIELDS = [
  ["initial", "Workers today", "people"],
  ["wage", "Wage", "per worker and period"],
  ["productivity", "Work done", "per worker and period"],
  ["attrition", "Leaving", "share per period", "0"],
  ["promotion", "Moving up a class", "share per period", "0"],
];

export function horizonCard(editor) {
  const { scenario } = editor;
  const resize = ({ target }) => {
    if (target.reportValidity()) setHorizon(scenario, target.valueAsNumber);
    editor.redrawDemand();
  };
  const count = h("input", {
    type: "number",
    id: "periods",
    required: true,
    min: 1,
    max: MOST_PERIODS,
    value: scenario.products[0].demand.length,
    onchange: resize,
  });
  const fields = h(
    "div.fields",
    field("Name", textAt(editor, "/name", { placeholder: "optional" })),
    choiceField(editor, "/bucket", "Planned by", [
      ["month", "Month"],
      ["week", "Week"],
      ["quarter", "Quarter"],
    ]),
    field(
      "First period",
      textAt(editor, "/start", { onchange: editor.redrawDemand }),
      "2027-01, 2027-W05 or 2027-Q1",
    ),
    field("Number of periods", count),
  );
  return card("What to plan", null, fields);
}

const shownFamilies = ({ scenario, firstRow }) =>
  [...scenario.products.entries()].slice(firstRow, firstRow + ROWS_AT_ONCE);
const calledBy = (family, at) => family.name || `Family ${at + 1}`;

export function pager(editor, place) {
  const [{ firstRow }, count] = [editor, editor.scenario.products.length];
  const turn = (label, by, disabled) =>
    h(
      "button.small",
      { onclick: () => editor.turnTo(firstRow + by), disabled, id: `${place}-${label}` },
      label,
    );
  const last = Math.min(count, firstRow + ROWS_AT_ONCE);
  return (
    count > ROWS_AT_ONCE &&
    h(
      "div.actions",
      h("span.muted", `${firstRow + 1} to ${last} of ${number(count)}`),
      turn("Previous", -ROWS_AT_ONCE, !firstRow),
      turn("Next", ROWS_AT_ONCE, last === count),
    )
  );
}

export function demandGrid(editor) {
  const { scenario } = editor;
  const [{ products }, labels] = [scenario, periodsOf(scenario).map(period)];
  const row = ([at, family]) => {
    let known = family.name;
    const renamed = () => {
      if (family.name && products.filter((each) => each.name === family.name).length === 1)
        followRenaming(scenario, known, (known = family.name));
      editor.redrawNames();
    };
    const remove = () => followRenaming(scenario, products.splice(at, 1)[0].name, null);
    return h(
      "tr",
      h(
        "th",
        { scope: "row" },
        textAt(editor, `/products/${at}/name`, {
          "aria-label": `Name of family ${at + 1}`,
          placeholder: "Name",
          onchange: renamed,
        }),
      ),
      labels.map((label, when) =>
        h(
          "td",
          amountAt(editor, `/products/${at}/demand/${when}`, {
            "aria-label": `${calledBy(family, at)}, ${label}`,
          }),
        ),
      ),
      h(
        "td.number",
        products.length > 1 &&
          changing(editor, "Remove", remove, { "aria-label": `Remove ${calledBy(family, at)}` }),
      ),
    );
  };
  const paste = (block, top, left) =>
    editor.redraw(pasteDemand(scenario, block, editor.firstRow + top, left));
  return grid(
    "Demand by family and period",
    ["Family", ...labels, ""],
    shownFamilies(editor).map(row),
    paste,
  );
}

export function demandButtons(editor) {
  const { products } = editor.scenario;
  const add = () => (editor.firstRow = products.push(newFamily(products[0].demand.length)) - 1);
  return h(
    "div.toolbar",
    changing(editor, "Add a family", add, { id: "add-family" }),
    pager(editor, "demand"),
  );
}

const headings = (fields) => fields.map(([, label, unit]) => withUnit(label, unit));
const fieldCells = (editor, base, owner, fields) =>
  fields.map(([name, label, , placeholder]) =>
    h(
      "td",
      amountAt(editor, `${base}/${name}`, { "aria-label": `${owner}, ${label.toLowerCase()}`, placeholder }),
    ),
  );

function familyGrid(editor, label, fields) {
  const row = ([at, family]) =>
    h(
      "tr",
      h("th", { scope: "row" }, calledBy(family, at)),
      fieldCells(editor, `/products/${at}`, calledBy(family, at), fields),
    );
  const paste = (block, top, left) => {
    pasteFields(
      editor.scenario.products,
      fields.map(([name]) => name),
      block,
      editor.firstRow + top,
      left,
    );
    editor.redraw();
  };
  return grid(label, ["Family", ...headings(fields)], shownFamilies(editor).map(row), paste);
}

export const costsGrid = (editor) => familyGrid(editor, "Costs by family", COST_FIELDS);
export const stockGrid = (editor) => familyGrid(editor, "Stock by family", STOCK_FIELDS);

export function workforceCard(editor) {
  const { classes } = editor.scenario.workforce;
  const row = (_, at) =>
    h(
      "tr",
      h(
        "th",
        { scope: "row" },
        textAt(editor, `/workforce/classes/${at}/name`, {
          "aria-label": `Name of class ${at + 1}`,
          placeholder: "Name",
        }),
      ),
      fieldCells(editor, `/workforce/classes/${at}`, `Class ${at + 1}`, CLASS_FIELDS),
      h(
        "td.number",
        classes.length > 1 &&
          changing(editor, "Remove", () => classes.splice(at, 1), { "aria-label": `Remove class ${at + 1}` }),
      ),
    );
  const paste = (block, top, left) => {
    pasteFields(classes, ["name", ...CLASS_FIELDS.map(([name]) => name)], block, top, left);
    editor.redraw();
  };
  return card(
    "Workforce",
    "The most senior class comes first, and hires join the last. Count work in the same unit as above.",
    grid("Worker classes", ["Class", ...headings(CLASS_FIELDS), ""], classes.map(row), paste),
    h(
      "div.actions",
      changing(editor, "Add a class", () => classes.push({}), {
        id: "add-class",
        disabled: classes.length >= MOST_CLASSES,
      }),
    ),
    h(
      "div.fields",
      amountField(editor, "/workforce/hire_cost", "Cost of a hire", "per worker", "0"),
      amountField(editor, "/workforce/fire_cost", "Cost of a layoff", "per worker", "0"),
      amountField(
        editor,
        "/workforce/overtime_fraction",
        "Most overtime",
        "0.2 is a fifth of regular time",
        "0",
      ),
      amountField(editor, "/workforce/overtime_premium", "Overtime pay", "times the regular rate", "1.5"),
      amountField(
        editor,
        "/workforce/overtime_cost",
        "Or overtime cost",
        "per unit of work, in place of the pay",
        "from the pay",
      ),
      amountField(
        editor,
        "/workforce/overtime_efficiency",
        "Pace on overtime",
        "1 is as fast as in regular time",
        "1",
      ),
    ),
  );
}

export function rulesCard(editor) {
  const { resources, tiers, goals, fixed } = editor.scenario;
  const counts = [
    [resources?.length, "machine or line", "machines or lines"],
    [tiers?.length, "cost tier"],
    [Object.keys(goals ?? {}).length, "goal"],
    [Object.keys(fixed ?? {}).length, "kind of fixed decision", "kinds of fixed decision"],
  ];
  const kept = counts.filter(([count]) => count).map((each) => counted(...each));
  return card(
    "Rules and limits",
    "These limits hold in every period. A study can change single periods.",
    h(
      "div.fields",
      amountField(editor, "/limits/hire", "Most hires", "workers per period", "no limit"),
      amountField(editor, "/limits/fire", "Most layoffs", "workers per period", "no limit"),
      amountField(editor, "/limits/idle", "Most idle", "workers per period", "no limit"),
      amountField(editor, "/limits/overtime", "Most overtime work", "units of work per period", "no limit"),
      amountField(editor, "/limits/workforce_min", "Smallest workforce", "workers", "no limit"),
      amountField(editor, "/limits/workforce_max", "Largest workforce", "workers", "no limit"),
      amountField(editor, "/options/time_limit", "Time to search", "seconds, at most", "60"),
      choiceField(
        editor,
        "/minimize",
        "Aim for the lowest",
        CRITERIA_IN_ORDER.map((name) => [name, criterion(name)]),
      ),
      choiceField(editor, "/rules/layoff_order", "Layoffs", [
        ["seniority", "Newest class first"],
        ["free", "From any class"],
      ]),
      choiceField(editor, "/rules/work_order", "Overtime goes to", [
        ["cheapest", "The cheapest class"],
        ["seniority", "The senior class first"],
      ]),
      choiceField(editor, "/rules/whole_workers", "Headcounts", [
        [false, "May be fractions"],
        [true, "Whole people"],
      ]),
    ),
    kept.length > 0 && h("p.muted", `Also kept from the scenario: ${kept.join(", ")}.`),
  );
}
