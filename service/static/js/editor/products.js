// The parts of the form that are about what is made: demand, costs, stock, machines and routes.

import { fieldAt, PRODUCTS } from "../catalogue.js";
import { h } from "../dom.js";
import { grid, numberInput } from "../grid.js";
import { ask, field, select } from "../parts.js";
import { isObject, pointer } from "../scenario.js";
import { period } from "../words.js";
import { columnFor, possibleColumns, valueFields } from "./columns.js";
import { smallButton } from "./controls.js";
import { FAMILIES, RESOURCES, ROUTES } from "./lists.js";
import { knownName, settleWork } from "./naming.js";
import { pasteDemand } from "./pasting-periods.js";
import { periodHeadings } from "./periods.js";
import { put, setPeriod, write } from "./places.js";
import { addButton, entryTable, nameInput, pageOf, pager, removeButton, saying } from "./table.js";

const USES = ["/resources/*/usage", "/resources/*/stock_usage"];
const isCost = ({ unit }) => /money|work/.test(unit);
const byRoute = ({ holder }) => holder.routes && "by route";

export function demandGrid(editor) {
  const { all, rows, first } = pageOf(editor, FAMILIES);
  const labels = editor.periods;
  const cell = (row, label, at) => {
    const path = `${row.base}/demand`;
    const isComponent = !row.holder.demand;
    const onValue = (value) => {
      row.holder.demand ??= labels.map(() => 0);
      setPeriod(editor.scenario, path, labels, at, value ?? (isComponent ? 0 : null));
      editor.touched(`${path}/${at}`, path);
    };
    const attributes = { ...saying(row, `{}, ${period(label)}`), placeholder: isComponent && "0" };
    return h("td", numberInput(`${path}/${at}`, row.holder.demand?.[at], onValue, attributes));
  };
  const line = (row) =>
    h(
      "tr",
      h("th", { scope: "row" }, nameInput(editor, FAMILIES, row)),
      labels.map((label, at) => cell(row, label, at)),
      h("td", all.length > 1 && removeButton(editor, FAMILIES, row)),
    );
  const headings = ["Family", ...periodHeadings(labels), h("span.silent", "Remove")];
  const onPaste = (block, top, left) => pasteDemand(editor, FAMILIES, block, first + top, left - 1);
  const component = addButton(editor, FAMILIES, "Add a component", { name: "" });
  component.title = "A material or part that routes use. It needs no demand of its own.";
  return h(
    "div.stack.entries",
    h("div.by-period", grid("Demand by family and period", headings, rows.map(line), onPaste)),
    h(
      "div.toolbar",
      h("div.actions", addButton(editor, FAMILIES), component),
      pager(editor, FAMILIES, "demand"),
    ),
  );
}

/** A family's use of a machine is kept with the machine, under the family's name. */
function useColumn(resource, entry) {
  const column = columnFor(entry, resource.called);
  const isMade = entry.name === "usage";
  return {
    ...column,
    pathIn: (row) => resource.base + pointer(entry.name, knownName(row.holder)),
    elsewhere: (row) => (knownName(row.holder) ? isMade && byRoute(row) : "name it first"),
  };
}

function familyColumns(editor) {
  const uses = RESOURCES.rows(editor.scenario).flatMap((resource) =>
    USES.map((path) => useColumn(resource, fieldAt(path))),
  );
  return [...possibleColumns(editor, valueFields(PRODUCTS), FAMILIES.rows(editor.scenario)), ...uses];
}

function familyTable(editor, label, options) {
  const isOfRoutes = ({ entry }) => ["labor_per_unit", "unit_cost"].includes(entry.name);
  const adapt = (column) => (isOfRoutes(column) ? { ...column, elsewhere: byRoute } : column);
  return entryTable(editor, label, FAMILIES, { adapt, pasteable: () => familyColumns(editor), ...options });
}

export const costsTable = (editor) =>
  familyTable(editor, "Costs by family", { fields: valueFields(PRODUCTS).filter(isCost) });

export const stockTable = (editor) =>
  familyTable(editor, "Stock by family", { fields: valueFields(PRODUCTS).filter((entry) => !isCost(entry)) });

export function resourcesTable(editor) {
  const fields = valueFields("/resources/*").filter(({ kind }) => kind !== "map");
  return entryTable(editor, "Machines", RESOURCES, { fields, isOwn: true });
}

export function usageTable(editor) {
  const { rows } = pageOf(editor, RESOURCES);
  const [made, stocked] = USES.map(fieldAt);
  if (rows.some(({ holder }) => holder.stock_usage)) editor.opened.add(stocked.path);
  const entries = editor.opened.has(stocked.path) ? [made, stocked] : [made];
  const isAllRouted = editor.scenario.products.every(({ routes }) => routes);
  const isNeeded = (entry, { holder }) =>
    entry === stocked || !isAllRouted || Object.keys(holder.usage ?? {}).length > 0;
  const columns = entries.flatMap((entry) =>
    rows.filter((row) => isNeeded(entry, row)).map((row) => useColumn(row, entry)),
  );
  const showStock = () => {
    editor.opened.add(stocked.path);
    editor.draw();
  };
  const buttons = entries.length === 1 && smallButton("Add the space that stock takes", showStock);
  if (!columns.length) return rows.length > 0 && h("div.actions", buttons);
  return familyTable(editor, "Use of machines", { columns, buttons });
}

/** The first route takes over the family's own work, cost and use of machines, so that none is lost. */
function firstRoute(scenario, family) {
  const route = { name: "In-house" };
  const hasOwnWork = scenario.workforce && family.demand;
  write(route, "/labor", family.labor_per_unit ?? (hasOwnWork ? 1 : null));
  write(route, "/unit_cost", family.unit_cost ?? null);
  delete family.labor_per_unit;
  delete family.unit_cost;
  for (const { name, usage } of scenario.resources ?? []) {
    if (!isObject(usage) || !Object.hasOwn(usage, knownName(family))) continue;
    put((route.usage ??= {}), name ?? "", usage[knownName(family)]);
    delete usage[knownName(family)];
  }
  return route;
}

async function askForRoute(editor) {
  const families = FAMILIES.rows(editor.scenario);
  const control = select(families.map(({ called }, at) => [at, called]));
  const hint = "Its first route takes over its work per unit, unit cost and use of machines.";
  if (!(await ask("Add a route", field("Family", control, hint), { confirm: "Add the route" }))) return;
  const { holder, base, called } = families[control.value];
  editor.change((scenario) => {
    holder.routes = holder.routes ? [...holder.routes, { name: "" }] : [firstRoute(scenario, holder)];
    settleWork(scenario);
    return `Added a route for ${called}.`;
  });
  editor.focus(`${base}/routes/${holder.routes.length - 1}/name`);
}

export function routesTable(editor) {
  const buttons = smallButton("Add a route…", () => askForRoute(editor));
  const unmade = FAMILIES.rows(editor.scenario).filter(({ holder }) => holder.routes?.length === 0);
  const allow = ({ base, called }) =>
    h(
      "p",
      `${called} has no route, so it cannot be made. `,
      smallButton("Let it be made", () =>
        editor.change((scenario) => write(scenario, `${base}/routes`, null)),
      ),
    );
  const fields = valueFields(`${PRODUCTS}/routes/*`);
  return [entryTable(editor, "Routes", ROUTES, { fields, isOwn: true, buttons }), unmade.map(allow)];
}
