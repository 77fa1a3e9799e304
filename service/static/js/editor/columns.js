// The columns of a table of entries. A column is a field of the catalogue, or one key of a field that is a map.

import { fieldsOf, helpOf } from "../catalogue.js";
import { h } from "../dom.js";
import { ask, field, select } from "../parts.js";
import { isObject, pointer } from "../scenario.js";
import { unitText } from "./controls.js";
import { namesOf } from "./naming.js";

const MOST_UNASKED = 4;

export function columnFor(entry, key) {
  const step = key === undefined ? pointer(entry.name) : pointer(entry.name, key);
  const label = key === undefined ? entry.label : `${entry.label}: ${key}`;
  const said = entry.label.toLowerCase() + (key === undefined ? "" : `: ${key}`);
  // A key that is left out counts for nothing, whatever the default of the whole field.
  const own = key === undefined ? entry : { ...entry, default: 0 };
  return { entry: own, key, label, said, id: `${entry.path}/${key ?? ""}`, pathIn: (row) => row.base + step };
}

export const valueFields = (holder) =>
  fieldsOf(holder).filter(({ kind, name }) => kind !== "list" && !["name", "demand"].includes(name));

/** Every column that the fields can have. */
export function possibleColumns(editor, fields, rows = []) {
  return fields.flatMap((entry) => {
    if (entry.kind !== "map") return columnFor(entry);
    const values = rows.map(({ holder }) => holder[entry.name]).filter((value) => value != null);
    const known = namesOf(editor.scenario, entry.names);
    const isOneNumber = entry.names === "department" && known.length < 2;
    const keys = new Set([...(isOneNumber ? [] : known), ...values.filter(isObject).flatMap(Object.keys)]);
    const hasPlain = (isOneNumber && !keys.size) || !values.every(isObject);
    return [...(hasPlain ? [undefined] : []), ...keys].map((key) => columnFor(entry, key));
  });
}

function isUsed({ entry, key }, { holder }) {
  const value = holder[entry.name];
  return value != null && (key === undefined || (isObject(value) && Object.hasOwn(value, key)));
}

/** What is rare stays away until it is asked for, has a value, or is at fault. Once shown, it stays. */
export function shownColumns(editor, columns, rows) {
  const isPlain = ({ entry, key }) =>
    !entry.rare &&
    (key === undefined ||
      entry.names === "department" ||
      (entry.names === "resource" && editor.scenario.resources?.length <= MOST_UNASKED));
  const isWanted = (column) =>
    rows.some((row) => isUsed(column, row) || editor.isAtFault(column.pathIn(row)));
  return columns.filter((column) => {
    if (column.key === undefined && isWanted(column)) editor.opened.add(column.id);
    return isPlain(column) || editor.opened.has(column.id) || isWanted(column);
  });
}

export async function askForColumns(editor, hidden) {
  const boxes = hidden
    .filter(({ key }) => key === undefined)
    .map((column) => ({ column, box: h("input", { type: "checkbox", "aria-label": column.label }) }));
  const offer = ({ column: { label, entry }, box }) =>
    h(
      "label.check",
      box,
      h("span", label, h("small", [helpOf(entry), unitText(entry) && ` (${unitText(entry)})`])),
    );
  const keyed = Map.groupBy(
    hidden.filter(({ key }) => key !== undefined),
    ({ entry }) => entry.path,
  );
  const lists = [...keyed.values()].map((columns) => ({
    entry: columns[0].entry,
    control: select([["", "None"], ...columns.map(({ id, key }) => [id, key])], ""),
  }));
  const content = h(
    "div.offered",
    lists.map(({ entry, control }) => field(entry.label, control, helpOf(entry))),
    boxes.map(offer),
  );
  if (!(await ask("More columns", content, { confirm: "Show them", kind: "wide" }))) return;
  for (const { column, box } of boxes) if (box.checked) editor.opened.add(column.id);
  for (const { control } of lists) editor.opened.add(control.value);
  editor.draw();
}
