// A block from a spreadsheet, laid over rows of limits. It goes in whole, or not at all.

import { isText, periodsIn, plain } from "../editor/headings.js";
import { readAmounts, usesDecimalComma } from "../numbers.js";
import { counted } from "../words.js";

const kindOf = (row) => row.field.label.toLowerCase();

function rowNamed(name, rows, corner) {
  const alike = rows.filter(
    ({ field, owner }) => field === corner.field && plain(owner ?? field.label) === plain(name),
  );
  const row = alike.length > 1 ? alike.find(({ owner }) => owner === name) : alike[0];
  if (!row) throw new Error(`No row of ${kindOf(corner)} on show is called “${name}”.`);
  return row;
}

function rowsFrom(top, count, rows) {
  const covered = rows.slice(top, top + count);
  if (covered.length < count)
    throw new Error(`The block has ${counted(count, "row")}, and there is room for ${covered.length}.`);
  const other = covered.find(({ field, owner }) => field !== rows[top].field && (owner || rows[top].owner));
  if (other)
    throw new Error(
      `The block would run on from ${kindOf(rows[top])} into ${kindOf(other)}. ` +
        "Show all families, or paste each kind by itself.",
    );
  return covered;
}

function columnsNamed(headings, periods) {
  const labels = periodsIn(headings, periods) ?? [];
  const stray = headings.find((_, at) => !periods.includes(labels[at]));
  if (stray !== undefined) throw new Error(`The heading “${stray}” is not one of the periods planned.`);
  return labels.map((label) => periods.indexOf(label));
}

function placed(cells, rows, top, left, periods) {
  const hasHeadings = cells.length > 1 && isText(cells[0].at(-1));
  const body = cells.slice(Number(hasHeadings));
  // Item codes are names too, although they read as numbers.
  const isName = ([first]) => isText(first) || rows.some(({ owner }) => owner === first);
  const hasNames = body[0].length > 1 && body.every(isName);
  const lines = body.map((line) => line.slice(Number(hasNames)));
  const targets = hasNames
    ? body.map(([name]) => rowNamed(name, rows, rows[top]))
    : rowsFrom(top, body.length, rows);
  if (new Set(targets).size < targets.length) throw new Error("The block names one row twice.");
  const columns = hasHeadings && columnsNamed(cells[0].slice(Number(hasNames)), periods);
  const comma = usesDecimalComma(lines.flat());
  return targets.flatMap((row, down) =>
    readAmounts(lines[down], row.field.unit, comma).map((value, right) => {
      const cell = row.cells[columns ? columns[right] : left + right];
      if (typeof value === "string") throw new Error(`“${value}” is not a number.`);
      if (!cell) throw new Error("The block runs past the cells of its rows.");
      return { ...cell, value };
    }),
  );
}

/** `edits` are cells with their new `value`. Names and headings in the block decide where its numbers go. */
export function pasted(cells, rows, top, left, periods) {
  try {
    return { edits: placed(cells, rows, top, left, periods) };
  } catch (error) {
    return { edits: [], refusal: error.message };
  }
}
