// A block of spreadsheet cells: its headings, its names, and the rows of a list that it goes to.

import { listed } from "../words.js";
import { isNameHeading, isText, isTotal, plain } from "./headings.js";
import { rename } from "./naming.js";

export const isFilled = (cell) => cell !== "";
export const said = (...remarks) => remarks.flat().filter(Boolean).join(" ");
export const leftOut = (what, names) => names.length > 0 && `Left out ${what}: ${listed(names)}.`;
export const widthOf = (rows) => rows.reduce((most, cells) => Math.max(most, cells.length), 0);

/** A title is a lone cell above a row of words. */
export function withoutTitle(block) {
  const first = block.findIndex((cells) => cells.filter(isFilled).length > 1);
  const isTitled = first > 0 && block[first].filter(isFilled).every(isText);
  return isTitled && block.slice(0, first).flat().filter(isFilled).every(isText) ? block.slice(first) : block;
}

/** Takes the row of headings and the column of names off a block, and drops rows of totals. */
export function parted(whole, { isHeadings, isNames }) {
  const block = withoutTitle(whole);
  const headings = block.length > 1 && isHeadings(block[0], block[1]) ? block[0] : null;
  const body = block.slice(headings ? 1 : 0);
  const hasNames = isNames(body.map((cells) => cells[0]).filter(isFilled), headings?.[0], widthOf(body));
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

export const nameOf = ({ holder }) => String(holder.name ?? "");

/** Numeric item codes are names too, if they are known or the heading says so. */
export function namesTest(known, isInNames) {
  const names = new Set(known.map(plain));
  return (cells, heading, width) =>
    cells.length > 0 &&
    (isInNames ||
      (heading !== undefined && isNameHeading(heading)) ||
      cells.every((cell) => isText(cell) || (width > 1 && names.has(plain(cell)))));
}

/** The row of the list that each pasted row goes to. The list grows where it can. */
export function rowsFor(scenario, list, { names, rows }, top) {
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
    // A row that had no name may still be mentioned by an earlier one.
    if (all.includes(row) && list.names) rename(scenario, list.names, row.holder, name);
    else row.holder.name = name;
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
