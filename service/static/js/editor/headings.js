// What the headings of a pasted block name: periods, or fields.

import { readNumber } from "../numbers.js";
import { periodsFrom } from "../scenario.js";

export const isText = (cell) => typeof readNumber(cell) === "string";
export const isTotal = (cell) => /^(grand |sub)?totals?\b(?! [a-z])|^(sum|average)$/i.test(cell);

export const plain = (text) =>
  String(text)
    .normalize("NFKC")
    .toLowerCase()
    .replace(/[^\p{L}\p{N}]+/gu, " ")
    .trim();

export const isNameHeading = (text) =>
  /^(|name|(product )?family|product|item|sku|code|class|machine)$/.test(plain(text));

const two = (part) => String(Number(part)).padStart(2, "0");
const century = (year) => (year.length === 2 ? `20${year}` : year);
const MONTH_NAMES = "january february march april may june july august september october november december";

function monthNumber(word) {
  return word.length < 3 ? 0 : MONTH_NAMES.split(" ").findIndex((name) => name.startsWith(word)) + 1;
}

const monthOf = (year, month) => (month >= 1 && month <= 12 ? `${century(year)}-${two(month)}` : null);
const FORMS = [
  [/^(\d{4}) ?w ?(\d\d?)$/, (year, week) => `${year}-W${two(week)}`],
  [/^w(?:k|eek)? ?(\d\d?) (\d{4}|\d\d)$/, (week, year) => `${century(year)}-W${two(week)}`],
  [/^(\d{4}) ?q([1-4])$/, (year, quarter) => `${year}-Q${quarter}`],
  [/^q([1-4]) (\d{4}|\d\d)$/, (quarter, year) => `${century(year)}-Q${quarter}`],
  [/^(\d{4}) (\d\d?)(?: \d\d?)?$/, monthOf],
  [/^(20\d\d)(\d\d)$/, monthOf],
  [/^(\d\d?) (\d{4})$/, (month, year) => monthOf(year, month)],
  [/^(?:\d\d? )?([a-z]+) ?(\d{4}|\d\d)$/, (word, year) => monthOf(year, monthNumber(word))],
];
// In 01/02/2027 either of the first two may be the month.
const DATES = [1, 0].map((at) => [
  /^(\d\d?) (\d\d?) (\d{4}|\d\d)$/,
  (...parts) => monthOf(parts[2], parts[at]),
]);

function labelOf(heading, forms) {
  const [pattern, label] = forms.find(([each]) => each.test(plain(heading))) ?? [];
  return pattern ? label(...plain(heading).match(pattern).slice(1)) : null;
}

/** Months without years run on from the first such month of the periods that are planned. */
function yearless(headings, planned) {
  const months = headings.map((heading) => monthNumber(plain(heading)));
  const ahead = periodsFrom(planned[0], 12 + headings.length * 12);
  let from = 0;
  return months.map((month) => {
    const at = ahead.findIndex((label, place) => place >= from && label.slice(4) === `-${two(month)}`);
    if (at >= 0) from = at + 1;
    return ahead[at] ?? null;
  });
}

/** A label for each heading that is a period, and null for the others. Null if they cannot be told apart. */
export function periodsIn(headings, planned) {
  const readings = [
    ...DATES.map((date) => headings.map((each) => labelOf(each, [...FORMS, date]))),
    yearless(headings, planned),
  ];
  const isSound = (labels) => {
    const found = labels.filter(Boolean);
    return found.length > 0 && new Set(found).size === found.length;
  };
  const count = (labels) => labels.filter(Boolean).length;
  const most = Math.max(...readings.map(count));
  const found = readings.find((labels) => count(labels) === most && isSound(labels));
  // Quarters among months are their totals.
  const hasMonths = found?.some((label) => /-\d\d$/.test(label));
  return found?.map((label) => (hasMonths && label?.includes("Q") ? null : label)) ?? null;
}

const ALSO_CALLED = {
  labor_per_unit: /^(labou?r|work|hours)( hours)?( per unit)?$/,
  initial_inventory: /^(opening|initial|starting|current) (stock|inventory)$|^on hand$/,
  inventory_min: /^(safety|min|minimum) (stock|inventory)$/,
  inventory_max: /^(max|maximum) (stock|inventory)$/,
  unit_cost: /^(material cost|cost per unit)$/,
  holding_cost: /^(carrying|storage) cost$/,
  initial: /^(headcount|workers|people)$/,
};

/** The one column that a heading names, if there is one. A unit in brackets does not count. */
export function columnNamed(heading, columns) {
  const text = plain(heading.replace(/\(.*\)|\[.*\]/, ""));
  const names = ({ label, entry, key }) =>
    key === undefined
      ? [label, entry.name]
      : entry.rare
        ? [label]
        : [label, key, `${key} hours`, `${key} hours per unit`];
  const exact = columns.filter((column) =>
    names(column).some((name) => [text, plain(heading)].includes(plain(name))),
  );
  const alike = columns.filter(({ entry, key }) => key === undefined && ALSO_CALLED[entry.name]?.test(text));
  const found = exact.length ? exact : alike;
  return found.length === 1 ? found[0] : null;
}
