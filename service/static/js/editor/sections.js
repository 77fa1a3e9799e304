// The parts of the form. Each takes the Editor of views/editor.js.

import { catalogue, fieldAt, fieldsOf, helpOf, PRODUCTS, unitOf } from "../catalogue.js";
import { h } from "../dom.js";
import { grid } from "../grid.js";
import { card, field, select, withUnit } from "../parts.js";
import { isMoreBetter, periodsOf } from "../scenario.js";
import { aimOf, counted, inSentence, number, period } from "../words.js";
import { amountAt, amountField, blankOf, changing, choiceField, textAt } from "./controls.js";
import { followRenaming, newFamily, setHorizon } from "./draft.js";
import { pasteDemand, pasteFields } from "./pasting.js";

export const ROWS_AT_ONCE = 20;
const MOST_PERIODS = 160;
const MOST_CLASSES = 10;

const isAmount = ({ kind, names }) => kind === "number" || (kind === "map" && names === "department");
const amountsOf = (holder) =>
  fieldsOf(holder)
    .filter(isAmount)
    .toSorted((a, b) => a.rare - b.rare);
const amountFields = (editor, holder) => amountsOf(holder).map((entry) => amountField(editor, entry));
const isCost = ({ unit }) => /money|work/.test(unit);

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
    field(fieldAt("/name").label, textAt(editor, "/name", { placeholder: "optional" })),
    choiceField(editor, "/bucket", [
      ["month", "Month"],
      ["week", "Week"],
      ["quarter", "Quarter"],
    ]),
    field(
      fieldAt("/start").label,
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

const headings = (fields) =>
  fields.map((entry) => h("span", { title: helpOf(entry) }, withUnit(entry.label, unitOf(entry))));
const fieldCells = (editor, base, owner, fields) =>
  fields.map((entry) =>
    h(
      "td",
      amountAt(editor, `${base}/${entry.name}`, {
        "aria-label": `${owner}, ${entry.label.toLowerCase()}`,
        placeholder: blankOf(entry),
      }),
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
      fields.map(({ name }) => name),
      block,
      editor.firstRow + top,
      left,
    );
    editor.redraw();
  };
  return grid(label, ["Family", ...headings(fields)], shownFamilies(editor).map(row), paste);
}

export const costsGrid = (editor) =>
  familyGrid(editor, "Costs by family", amountsOf(PRODUCTS).filter(isCost));
export function stockGrid(editor) {
  const fields = amountsOf(PRODUCTS).filter((entry) => !isCost(entry));
  return familyGrid(editor, "Stock by family", fields);
}

export function workforceCard(editor) {
  const { classes } = editor.scenario.workforce;
  const fields = amountsOf("/workforce/classes/*");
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
      fieldCells(editor, `/workforce/classes/${at}`, `Class ${at + 1}`, fields),
      h(
        "td.number",
        classes.length > 1 &&
          changing(editor, "Remove", () => classes.splice(at, 1), { "aria-label": `Remove class ${at + 1}` }),
      ),
    );
  const paste = (block, top, left) => {
    pasteFields(classes, ["name", ...fields.map(({ name }) => name)], block, top, left);
    editor.redraw();
  };
  return card(
    "Workforce",
    "The most senior class comes first, and hires join the last. Count work in the same unit as above.",
    grid("Worker classes", ["Class", ...headings(fields), ""], classes.map(row), paste),
    h(
      "div.actions",
      changing(editor, "Add a class", () => classes.push({}), {
        id: "add-class",
        disabled: classes.length >= MOST_CLASSES,
      }),
    ),
    h("div.fields", amountFields(editor, "/workforce")),
  );
}

/** Left open, it is the service that chooses: profit where there are prices, and otherwise total cost. */
function aimField(editor) {
  const { scenario } = editor;
  const choices = catalogue.criteria.map(({ name, more_is_better: isMore }) => [
    name,
    `${isMore ? "Highest" : "Lowest"} ${inSentence(name)}`,
  ]);
  const choose = (name) => {
    const isMore = isMoreBetter(scenario, name);
    editor.set("/minimize", (!isMore && name) || null);
    editor.set("/maximize", isMore ? name : null);
  };
  const attributes = { "data-pointer": "/minimize" };
  const all = [["", "The best overall"], ...choices];
  return field("Aim for", select(all, aimOf(scenario) ?? "", choose, attributes));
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
      ["/limits", "", "/rules", "/options"].map((holder) => amountFields(editor, holder)),
      aimField(editor),
      choiceField(editor, "/rules/layoff_order", [
        ["seniority", "Newest class first"],
        ["free", "From any class"],
      ]),
      choiceField(editor, "/rules/work_order", [
        ["cheapest", "The cheapest class"],
        ["seniority", "The senior class first"],
      ]),
      choiceField(editor, "/rules/whole_workers", [
        [false, "May be fractions"],
        [true, "Whole people"],
      ]),
    ),
    kept.length > 0 && h("p.muted", `Also kept from the scenario: ${kept.join(", ")}.`),
  );
}
