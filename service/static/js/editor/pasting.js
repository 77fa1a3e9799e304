// A block of spreadsheet cells, laid over the scenario: by its names and headings where it has them, and
// otherwise from the cursor on. Whatever is added, assumed or left out is said, and can be undone.

import { readAmounts, usesDecimalComma } from "../numbers.js";
import { ask, field, select } from "../parts.js";
import { periodsOf } from "../scenario.js";
import { counted, listed, span } from "../words.js";
import { choicesOf, isChosen, readList } from "./controls.js";
import { columnNamed, isText, isTotal, periodsIn, plain } from "./headings.js";
import { bucketOf, MOST_PERIODS, moveHorizon, reach, setHorizon } from "./horizon.js";
import { settleWork } from "./naming.js";
import { setPeriod, write } from "./places.js";

const isFilled = (cell) => cell !== "";
const said = (...remarks) => remarks.flat().filter(Boolean).join(" ");
const leftOut = (what, names) => names.length > 0 && `Left out ${what}: ${listed(names)}.`;
const widthOf = (rows) => rows.reduce((most, cells) => Math.max(most, cells.length), 0);

/** Takes the row of headings and the column of names off a block, and drops rows of totals. */
function parted(block, { isHeadings, isNames }) {
  const headings = block.length > 1 && isHeadings(block[0]) ? block[0] : null;
  const body = block.slice(headings ? 1 : 0);
  const hasNames = isNames(body.map((cells) => cells[0]).filter(isFilled), headings?.[0]);
  const isEmpty = (cells) => !cells.some(isFilled);
  const totals = hasNames ? body.filter(([name]) => isTotal(name)) : [];
  const rows = hasNames ? body.filter((cells) => !isEmpty(cells) && !totals.includes(cells)) : body;
  const from = Number(hasNames);
  return {
    // A block that was copied without its corner cell has one heading too few.
    headings: headings?.slice(hasNames && headings.length < widthOf(rows) ? 0 : from),
    names: hasNames ? rows.map(([name]) => name) : null,
    rows: rows.map((cells) => cells.slice(from)),
    remark: leftOut(
      "the totals",
      totals.map(([name]) => name),
    ),
  };
}

const nameOf = ({ holder }) => String(holder.name ?? "");

/** Numeric item codes are names too, if they are known or the heading says so. */
function namesTest(known, isInNames) {
  const names = new Set(known.map(plain));
  const isNameHeading = (text) => /^(|name|family|product|item|sku|code|class|machine)$/.test(plain(text));
  return (cells, heading) =>
    cells.length > 0 &&
    (isInNames ||
      (heading !== undefined && isNameHeading(heading)) ||
      cells.every((cell) => isText(cell) || names.has(plain(cell))));
}

/** The row of the list that each pasted row goes to. The list grows where it can. */
function rowsFor(scenario, list, { names, rows }, top) {
  const [added, unknown, twice, taken] = [[], [], [], new Set()];
  const all = list.rows(scenario);
  const [exact, alike] = [nameOf, (row) => plain(nameOf(row))].map((key) => Map.groupBy(all, key));
  const blanks = [...(exact.get("") ?? [])];
  const grow = () => list.grow?.(scenario);
  const byName = (name) => {
    const found = name && (exact.get(name) ?? (plain(name) && alike.get(plain(name))));
    if (taken.has(found?.[0] ?? name)) return void twice.push(name);
    taken.add(found?.[0] ?? name);
    if (found?.length === 1) return found[0];
    const row = name && !found && (blanks.shift() ?? grow());
    if (!row) return void unknown.push(name || "one without a name");
    row.holder.name = name;
    added.push(name);
    return row;
  };
  const byPlace = (_, down) => all[top + down] ?? grow() ?? void unknown.push(`row ${down + 1}`);
  const targets = names ? names.map(byName) : rows.map(byPlace);
  const remarks = [
    added.length > 0 && `New: ${listed(added)}.`,
    leftOut("rows that have no place here", unknown),
    leftOut("the second row of", twice),
  ];
  return { targets, remarks };
}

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

/** Into a table of entries. `left` is -1 in the column of names. */
export async function pasteFields(editor, { list, shown, named, top, left }, block) {
  const takesText = ["text", "choice"].includes(shown[left]?.entry.kind);
  const isNames = namesTest(list.rows(editor.scenario).map(nameOf), left < 0);
  const isWords = (cells) => cells.some(isFilled) && cells.filter(isFilled).every(isText);
  const parts = parted(block, {
    isHeadings: (cells) =>
      isWords(cells) &&
      (cells.some((each) => columnNamed(each, named)) || (!takesText && isWords(cells.slice(left < 0)))),
    isNames: (cells, heading) =>
      list.isNamed && (heading ? !columnNamed(heading, named) : !takesText) && isNames(cells, heading),
  });
  const { headings, rows } = parts;
  const columns = headings ? await columnsUnder(headings, named) : shown.slice(Math.max(left, 0));
  if (!columns) return;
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

const periodHeadingsTest = (planned, isInNames) => (cells) => {
  const figures = cells.slice(1).filter(isFilled);
  const isCounting = figures.length > 1 && figures.every((cell, at) => cell === String(at + 1));
  return (
    Boolean(periodsIn(cells, planned)) ||
    (figures.length > 0 && figures.every(isText)) ||
    (isCounting &&
      (isInNames || isText(cells[0]) || !cells[0]) &&
      /^(|family|product|item|period)$/i.test(cells[0]))
  );
};

/** The place among the periods of each pasted column, or -1. */
function placesFor(labels, planned, { headings, rows }, left) {
  if (labels) return labels.map((label) => planned.indexOf(label));
  let next = left;
  return Array.from({ length: widthOf(rows) }, (_, right) =>
    isTotal(headings?.[right] ?? "") || next >= planned.length ? -1 : next++,
  );
}

/** Returns a remark on the columns that had no period to go to. */
function layOver(scenario, targets, parts, labels, left) {
  const planned = periodsOf(scenario);
  const places = placesFor(labels, planned, parts, left);
  const comma = usesDecimalComma(parts.rows.flat());
  targets.forEach((target, down) => {
    if (!target) return;
    const texts = places.map((at, right) => (at < 0 ? "" : (parts.rows[down][right] ?? "")));
    readAmounts(texts, target.unit, comma).forEach((value, right) => {
      const isGiven = places[right] >= 0 && right < parts.rows[down].length;
      if (isGiven) setPeriod(scenario, target.path, planned, places[right], value);
    });
  });
  const dropped = places.flatMap((at, right) =>
    at < 0 ? parts.headings?.[right] || `column ${right + 1}` : [],
  );
  const isUnread = parts.headings && !labels;
  return [isUnread && "The headings name no periods: check the first period.", leftOut("columns", dropped)];
}

/** Makes the horizon hold the block. Returns a remark on what that had to assume. */
function makeRoom(scenario, parts, labels, left) {
  const planned = periodsOf(scenario);
  const isBlank = scenario.products.every(({ demand }) => (demand ?? []).every((value) => value === null));
  const found = labels?.filter(Boolean).sort();
  if (found && (isBlank || bucketOf(found[0]) !== bucketOf(scenario.start))) {
    moveHorizon(scenario, found[0], Math.min(found.length, MOST_PERIODS));
  }
  if (found) return reach(scenario, found)?.remark;
  const end = left + widthOf(parts.rows) - (parts.headings ?? []).filter(isTotal).length;
  const isResized = end > planned.length || (isBlank && end > 1);
  return isResized && setHorizon(scenario, Math.min(end, MOST_PERIODS));
}

/** Into the demand of the families. `left` is -1 in the column of names. The grid grows to fit. */
export function pasteDemand(editor, list, block, top, left) {
  const parts = parted(block, {
    isHeadings: periodHeadingsTest(editor.periods, left < 0),
    isNames: (cells, heading) =>
      !(heading && periodsIn([heading], editor.periods) && !cells.some(isText)) &&
      namesTest(list.rows(editor.scenario).map(nameOf), left < 0)(cells, heading),
  });
  const labels = parts.headings && periodsIn(parts.headings, editor.periods);
  editor.change((scenario) => {
    const assumed = makeRoom(scenario, parts, labels, Math.max(left, 0));
    const { targets, remarks } = rowsFor(scenario, list, parts, top);
    const paths = targets.map((row) => row && { path: `${row.base}/demand`, unit: "units" });
    const dropped = layOver(scenario, paths, parts, labels, Math.max(left, 0));
    const done = `Pasted ${counted(paths.filter(Boolean).length, "family", "families")}.`;
    return said(
      done,
      `The plan covers ${span(periodsOf(scenario))}.`,
      remarks,
      parts.remark,
      dropped,
      assumed,
    );
  });
}

/** Into rows that vary by period, which are `places`. */
export function pastePeriods(editor, places, block, top, left) {
  const parts = parted(block, {
    isHeadings: periodHeadingsTest(editor.periods, false),
    isNames: namesTest(
      places.map(({ who }) => who ?? ""),
      false,
    ),
  });
  const labels = parts.headings && periodsIn(parts.headings, editor.periods);
  // A column of figures, as in a calendar, is laid across if there is but one row that it could go down.
  const isColumn = widthOf(parts.rows) === 1 && parts.rows.length > places.length - top;
  if (isColumn)
    return pastePeriods(
      editor,
      places,
      [...(parts.names ? [parts.names] : []), parts.rows.flat()],
      top,
      left,
    );
  const named = (name) =>
    places.find(({ label }) => plain(label) === plain(name)) ??
    places.find(({ who, what }) => what === places[top].what && plain(who ?? what) === plain(name)) ??
    (parts.rows.length === 1 && !places.some(({ who }) => plain(who ?? "") === plain(name))
      ? places[top]
      : undefined);
  const found = parts.names?.map(named) ?? parts.rows.map((_, down) => places[top + down]);
  const unplaced = found.flatMap((place, down) => (place ? [] : (parts.names?.[down] ?? `row ${down + 1}`)));
  return editor.change((scenario) => {
    const targets = found.map((place) => place && { path: place.path, unit: place.entry.unit });
    const dropped = layOver(scenario, targets, parts, labels, left);
    const done = `Pasted ${listed(found.filter(Boolean).map(({ label }) => label)) || "nothing"}.`;
    return said(done, leftOut("rows that have no place here", unplaced), parts.remark, dropped);
  });
}
