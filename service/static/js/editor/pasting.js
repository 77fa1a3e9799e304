// Pasting into a table of entries: by names and headings where the block has them, and otherwise from the
// cursor on. Whatever is added, assumed or left out is said, and can be undone.

import { readAmounts, usesDecimalComma } from "../numbers.js";
import { ask, field, select } from "../parts.js";
import { counted, listed } from "../words.js";
import { isFilled, leftOut, nameOf, namesTest, parted, rowsFor, said, widthOf } from "./blocks.js";
import { choicesOf, isChosen, readList } from "./controls.js";
import { columnNamed, isNameHeading, isText, isTotal, periodsIn, plain } from "./headings.js";
import { settleWork } from "./naming.js";
import { layOver } from "./pasting-periods.js";
import { write } from "./places.js";

/** Asks what the headings that name no field stand for. Null if the user gives up. */
async function columnsUnder(headings, columns) {
  const found = headings.map((heading) => columnNamed(heading, columns));
  const isOpen = (column, at) =>
    column ? found.indexOf(column) < at : headings[at] && !isTotal(headings[at]);
  const choices = [["", "Leave it out"], ...columns.map(({ label }, at) => [at, label])];
  const controls = found.map((column, at) => isOpen(column, at) && select(choices, ""));
  const fields = controls.map((control, at) => control && field(headings[at], control));
  if (fields.some(Boolean) && !(await ask("What do these columns hold?", fields, { confirm: "Paste" }))) {
    return null;
  }
  return found.map((column, at) => (controls[at] ? columns[controls[at].value] : column));
}

function valuesOf(editor, { entry }, texts, comma) {
  const choices = isChosen(entry) ? choicesOf(editor, entry) : [];
  const chosen = (text) => choices.find((words) => words.map(plain).includes(plain(text)))?.[0] ?? text;
  if (entry.kind === "numbers") return texts.map((text) => (text ? readList(text) : null));
  if (entry.kind === "text" || isChosen(entry)) return texts.map((text) => (text ? chosen(text) : null));
  return readAmounts(texts, entry.unit, comma);
}

function partsOf(scenario, { list, shown, named, left }, block) {
  const takesText = ["text", "choice"].includes(shown[left]?.entry.kind);
  const known = list.rows(scenario).map(nameOf);
  const isWords = (cells) => cells.some(isFilled) && cells.filter(isFilled).every(isText);
  const isHeadings = ([first, ...others], below) => {
    if (!isWords([first, ...others]) || (first && known.includes(first))) return false;
    if ([first, ...others].some((each) => columnNamed(each, named))) return true;
    return !takesText && (others.length ? isWords(others) : isNameHeading(first) || !isWords(below));
  };
  const isNames = (cells, heading, width) =>
    list.isNamed &&
    (heading ? !columnNamed(heading, named) : !takesText) &&
    namesTest(known, left < 0)(cells, heading, width);
  return parted(block, { isHeadings, isNames });
}

/** A block with the periods across is one field: the one that the cursor is in. */
function pasteByPeriod(editor, { list, shown, top, left }, parts, labels) {
  const candidates = (left < 0 ? shown : [shown[left]]).filter(({ entry }) => entry.per_period);
  if (candidates.length !== 1) {
    return editor.remark(
      "These figures are by period. Paste them into a cell of the column that they are for.",
    );
  }
  const [column] = candidates;
  return editor.change((scenario) => {
    const { targets, remarks } = rowsFor(scenario, list, parts, top);
    const places = targets.map((row) => row && { path: column.pathIn(row), unit: column.entry.unit });
    const dropped = layOver(scenario, places, parts, labels, 0);
    return said(`Pasted ${column.said} by period.`, remarks, parts.remark, dropped);
  });
}

function pasteColumns(editor, { list, top }, parts, columns) {
  const { headings, rows } = parts;
  editor.change((scenario) => {
    const { targets, remarks } = rowsFor(scenario, list, parts, top);
    const [comma, dropped, filled] = [usesDecimalComma(rows.flat()), [], []];
    for (let right = 0; right < widthOf(rows); right++) {
      const [column, texts] = [columns[right], rows.map((cells) => cells[right] ?? "")];
      if (!column && texts.some(isFilled)) dropped.push(headings?.[right] || `column ${right + 1}`);
      if (!column) continue;
      filled.push(column.said);
      valuesOf(editor, column, texts, comma).forEach((value, down) => {
        if (targets[down]) write(scenario, column.pathIn(targets[down]), value);
      });
    }
    settleWork(scenario);
    const done = `Pasted ${counted(targets.filter(Boolean).length, "row")} of ${listed(filled, 8) || "names"}.`;
    return said(done, remarks, parts.remark, leftOut("columns", dropped));
  });
}

/** `target` has the `list`, its `shown` columns, those that can be `named`, and the cursor; names are column -1. */
export async function pasteFields(editor, target, block) {
  const parts = partsOf(editor.scenario, target, block);
  const [{ headings, rows }, ahead] = [parts, target.shown.slice(Math.max(target.left, 0))];
  const labels = headings && periodsIn(headings, editor.periods);
  const spansHorizon = !headings && widthOf(rows) === editor.periods.length && widthOf(rows) > ahead.length;
  if (labels || spansHorizon) return pasteByPeriod(editor, target, parts, labels);
  const columns = headings ? await columnsUnder(headings, target.named) : ahead;
  return columns && pasteColumns(editor, target, parts, columns);
}
