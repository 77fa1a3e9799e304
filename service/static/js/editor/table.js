// A table with a row for each entry of a list, such as the products, and a column for each field.
//
// A `list` says what the rows are: {id, noun, title, rows(scenario), names?, add?, remove?}.
// A row is {base, holder, called}: its pointer, its object, and what people call it.

import { helpOf } from "../catalogue.js";
import { h } from "../dom.js";
import { grid } from "../grid.js";
import { withUnit } from "../parts.js";
import { number } from "../words.js";
import { askForColumns, possibleColumns, shownColumns } from "./columns.js";
import { controlAt, smallButton, textAt, unitText } from "./controls.js";
import { plain } from "./headings.js";
import { followRenaming, knownName, rename, setDepartment } from "./naming.js";
import { pasteFields } from "./pasting.js";
import { periodRows, varyButton } from "./periods.js";

const ROWS_AT_ONCE = 20;
const MOST_ROOMY = 8;

/** The rows of the page that is open, each with its place `at` in the whole list. */
export function pageOf(editor, list) {
  const all = list.rows(editor.scenario).map((row, at) => ({ ...row, at }));
  const sought = all.findIndex(({ base }) => `${editor.sought}/`.startsWith(`${base}/`));
  const row = Math.max(0, Math.min(sought >= 0 ? sought : (editor.pages[list.id] ?? 0), all.length - 1));
  const first = (editor.pages[list.id] = row - (row % ROWS_AT_ONCE));
  return { all, first, rows: all.slice(first, first + ROWS_AT_ONCE) };
}

export function pager(editor, list, place) {
  const { all, first, rows } = pageOf(editor, list);
  const turn = (label, by, disabled) => {
    const onclick = () => {
      editor.pages[list.id] = first + by;
      editor.draw();
    };
    return smallButton(label, onclick, { disabled, id: `${place}-${label}`.replaceAll(" ", "-") });
  };
  const find = ({ key, target }) => {
    if (key !== "Enter") return;
    const wanted = plain(target.value);
    const row =
      all.find(({ called }) => plain(called) === wanted) ??
      all.find(({ called }) => plain(called).includes(wanted));
    if (!row) return editor.remark(`No ${list.noun} has “${target.value}” in its name.`);
    editor.pages[list.id] = row.at;
    return editor.draw();
  };
  const finder = {
    type: "search",
    id: `${place}-find`.replaceAll(" ", "-"),
    placeholder: `Find a ${list.noun}`,
  };
  return (
    all.length > ROWS_AT_ONCE &&
    h(
      "div.actions",
      h("input", { ...finder, "aria-label": `${finder.placeholder}: ${place}`, onkeydown: find }),
      h("span.muted", `${first + 1} to ${first + rows.length} of ${number(all.length)}`),
      turn("Previous", -ROWS_AT_ONCE, !first),
      turn("Next", ROWS_AT_ONCE, first + rows.length === all.length),
    )
  );
}

export function nameInput(editor, list, row) {
  const path = `${row.base}/name`;
  const onText = (name, input) => {
    if (list.names) rename(editor.scenario, list.names, row.holder, name);
    editor.set(path, name);
    const { called } = list.rows(editor.scenario)[row.at];
    for (const each of input.closest("tr").querySelectorAll("[data-said]")) {
      each.ariaLabel = each.dataset.said.replace("{}", () => called);
    }
    editor.drawAllBut(input);
  };
  const attributes = { "aria-label": `Name of ${list.noun} ${row.at + 1}`, placeholder: "Name" };
  return textAt(editor, path, attributes, onText);
}

/** A label that follows the row's name as that is typed. */
export const saying = (row, words) => ({
  "aria-label": words.replace("{}", () => row.called),
  "data-said": words,
});

export function removeButton(editor, list, row) {
  const remove = () =>
    editor.change((scenario) => {
      const { called } = list.rows(scenario)[row.at];
      const name = knownName(row.holder);
      list.remove(scenario, row);
      const isStillKnown = list.rows(scenario).some(({ holder }) => knownName(holder) === name);
      if (list.names && name && !isStillKnown) followRenaming(scenario, list.names, name, null);
      return `Removed ${called}${list.names ? ", and what was said of it elsewhere" : ""}.`;
    });
  return h("button.remove", {
    type: "button",
    onclick: remove,
    title: "Remove",
    ...saying(row, "Remove {}"),
  });
}

export function addButton(editor, list, label = `Add a ${list.noun}`, holder = undefined) {
  const add = () => {
    const path = list.add(editor.scenario, holder);
    editor.touched();
    editor.focus(path);
  };
  return smallButton(label, add);
}

function cell(editor, row, column) {
  const [path, attributes] = [column.pathIn(row), saying(row, `{}, ${column.said}`)];
  const elsewhere = editor.read(path) === null && column.elsewhere?.(row);
  if (elsewhere) return h("td", h("input.number", { ...attributes, disabled: true, placeholder: elsewhere }));
  if (column.entry.name !== "department") return h("td", controlAt(editor, path, column.entry, attributes));
  const onText = (name, input) => {
    setDepartment(editor.scenario, row.holder, name);
    editor.set(path, name || null);
    editor.drawAllBut(input);
  };
  return h("td", textAt(editor, path, { ...attributes, placeholder: "none" }, onText));
}

const columnHeading = ({ entry, label, heading }) =>
  h("span", { title: helpOf(entry) }, withUnit(heading ?? label, unitText(entry)));

/**
 * `fields` give the columns, unless `columns` do. `pasteable` are the columns that a pasted heading can name.
 * With `isOwn`, this is where the list's entries are named, added and removed.
 */
export function entryTable(editor, label, list, { fields, columns, adapt, pasteable, isOwn, buttons }) {
  const { all, rows, first } = pageOf(editor, list);
  const possible = (columns ?? possibleColumns(editor, fields, rows)).map(adapt ?? ((each) => each));
  const shown = columns ? possible : shownColumns(editor, possible, rows);
  const hidden = possible.filter((column) => !shown.includes(column));
  const hasName = Boolean(isOwn && list.isNamed);
  const line = (row) =>
    h(
      "tr",
      h(
        "th",
        { scope: "row" },
        hasName ? [row.above && h("small", row.above), nameInput(editor, list, row)] : row.called,
      ),
      shown.map((column) => cell(editor, row, column)),
      isOwn && h("td", all.length > (list.least ?? 0) && removeButton(editor, list, row)),
    );
  const onPaste = (block, top, left) => {
    const target = { list, shown, named: pasteable?.() ?? possible, top: first + top, left: left - hasName };
    return pasteFields(editor, target, block);
  };
  const headings = [list.title, ...shown.map(columnHeading), ...(isOwn ? [h("span.silent", "Remove")] : [])];
  const places = rows.flatMap((row) =>
    shown.map((column) => ({
      path: column.pathIn(row),
      entry: column.entry,
      label: `${row.called}, ${column.said}`,
      what: column.label,
      who: row.called,
      isClosed: Boolean(column.elsewhere?.(row)),
    })),
  );
  const tools = h(
    "div.actions",
    buttons ?? (isOwn && addButton(editor, list)),
    rows.length > 0 && hidden.length > 0 && smallButton("More columns…", () => askForColumns(editor, hidden)),
    varyButton(editor, places),
  );
  return h(
    `div.stack.entries.${shown.length > MOST_ROOMY ? "dense" : ""}`,
    { role: "group", "aria-label": label },
    rows.length > 0 && grid(`${label}: table`, headings, rows.map(line), onPaste),
    periodRows(editor, label, places),
    h("div.toolbar", tools, pager(editor, list, label)),
  );
}
