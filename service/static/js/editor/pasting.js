// A block of spreadsheet cells, laid over the scenario.

import { readNumber, usesDecimalComma } from "../numbers.js";
import { followRenaming, newFamily, setHorizon } from "./draft.js";

const BUCKETS = [
  [/^\d{4}-\d\d$/, "month"],
  [/^\d{4}-W\d\d$/, "week"],
  [/^\d{4}-Q\d$/, "quarter"],
];
const isText = (cell) => typeof readNumber(cell) === "string";
const isHeadingRow = (cells) => cells.length > 1 && (cells[0] === "" || cells.slice(1).every(isText));

function takeStartFrom(scenario, heading) {
  const [, bucket] = BUCKETS.find(([pattern]) => pattern.test(heading)) ?? [];
  if (bucket) Object.assign(scenario, { start: heading, bucket });
  return bucket
    ? "The headings set the first period."
    : "The row of headings was left out: check the first period.";
}

/** Column 0 holds the names. The grid grows to fit. Returns a remark on what was assumed, if anything was. */
export function pasteDemand(scenario, block, top, left) {
  const { products } = scenario;
  // Names can only be meant for the column of names, whichever cell has the cursor.
  if (left === 1 && block.at(-1).length > 1 && isText(block.at(-1)[0])) left = 0;
  const hasHeadings = block.length > 1 && (left === 0 ? isHeadingRow(block[0]) : block[0].every(isText));
  const rows = hasHeadings ? block.slice(1) : block;
  const remark =
    hasHeadings &&
    (left <= 1 ? takeStartFrom(scenario, block[0][1 - left]) : "The row of headings was left out.");
  const reach = left - 1 + Math.max(...rows.map((cells) => cells.length));
  const isBlank = products.every(({ demand }) => demand.every((value) => value === null));
  if (reach > products[0].demand.length || (isBlank && reach > 1)) setHorizon(scenario, reach);
  const comma = usesDecimalComma(rows.flatMap((cells) => cells.slice(left ? 0 : 1)));
  rows.forEach((cells, down) => {
    const family = (products[top + down] ??= newFamily(products[0].demand.length));
    cells.forEach((cell, right) => {
      if (left + right > 0) family.demand[left + right - 1] = readNumber(cell, comma);
      else rename(scenario, family, cell);
    });
  });
  return remark;
}

function rename(scenario, family, name) {
  if (!scenario.products.some((each) => each.name === name)) followRenaming(scenario, family.name, name);
  family.name = name;
}

/** Into a table with one entry to a row and one field to a column; what falls outside it is dropped. */
export function pasteFields(entries, names, block, top, left) {
  const comma = usesDecimalComma(block.flat());
  block.forEach((cells, down) =>
    cells.forEach((cell, right) => {
      const [entry, name] = [entries[top + down], names[left + right]];
      if (entry && name) entry[name] = name === "name" ? cell : readNumber(cell, comma);
    }),
  );
}
