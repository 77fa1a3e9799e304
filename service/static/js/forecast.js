// Uploading a forecast file, and saying how it was read.

import { fill, h } from "./dom.js";
import { action, field, notice, select } from "./parts.js";
import { MONTH_KEYS } from "./scenario.js";
import { capital, counted, number, sentence, span } from "./words.js";

const ZERO_OR_REFUSE = [
  ["zero", "Is zero"],
  ["refuse", "Is a mistake"],
];
const OPTIONS = {
  product_column: ["Product column"],
  period_column: ["Period column"],
  quantity_column: ["Quantity column"],
  version: ["Forecast version"],
  sheet: ["Sheet"],
  date_order: [
    "Order of dates",
    [
      ["dmy", "Day first"],
      ["mdy", "Month first"],
      ["ymd", "Year first"],
    ],
  ],
  decimal: [
    "Decimal mark",
    [
      ["point", "Point: 1,200.5"],
      ["comma", "Comma: 1.200,5"],
    ],
  ],
  period_type: ["A date stands for", ["day", "week", "month", "quarter"].map((each) => [each, `A ${each}`])],
  year: ["First year"],
  encoding: ["Encoding"],
  timezone: ["Time zone"],
  sum_over: ["Columns whose rows add up"],
  missing: ["A period without a row", ZERO_OR_REFUSE],
  negative: ["A total below zero", ZERO_OR_REFUSE],
  fiscal_start: ["First month of the fiscal year", MONTH_KEYS.map((key, at) => [at + 1, capital(key)])],
  fiscal_year: [
    "Fiscal year 2027",
    [
      ["start", "Starts in 2027"],
      ["end", "Ends in 2027"],
    ],
  ],
  fiscal_weeks: ["Weeks in a fiscal quarter", ["4-4-5", "4-5-4", "5-4-4"].map((each) => [each, each])],
  date_marks: [
    "A date marks",
    [
      ["start", "The start of its period"],
      ["end", "The end of its period"],
    ],
  ],
};
const NAMED_OPTION = /the option (\w+) \(--[\w-]+\)/g;

export function fileButton(label, accept, onFile, kind = "") {
  const onchange = () => {
    const [file] = input.files;
    // Otherwise a corrected file of the same name could not be chosen again.
    input.value = "";
    if (file) onFile(file);
  };
  const input = h("input.unseen", { type: "file", accept, onchange });
  return h(`label.button.${kind}`, label, input);
}

export const FORECAST_FILES = ".csv,.tsv,.txt,.xlsx,.xlsb,.xls,.ods,.json";

const worded = (text) =>
  sentence(text.replace(NAMED_OPTION, (_, name) => `“${OPTIONS[name]?.[0] ?? capital(name)}” below`));

export function readingOf(report) {
  const because = (reasons, words) => Object.entries(reasons ?? {}).map(words);
  const skipped = because(report.rows_skipped, ([reason, count]) => `${number(count)} (${reason})`);
  const unused = new Set([...report.ignored_columns, ...Object.keys(report.unread_numbers ?? {})]);
  const withReason = (name) =>
    report.unread_numbers?.[name] ? `${name} (${report.unread_numbers[name]})` : name;
  const line = (label, items) => items?.length > 0 && h("p", `${label}: ${items.join(", ")}.`);
  const what = `${counted(report.products.length, "family", "families")}, ${span([report.first_period, report.last_period])}`;
  return notice(
    report.warnings.length ? "warn" : "good",
    h("b", `Read ${what}: ${number(report.total_quantity)} units in all`),
    line("Added up over", report.added_by),
    line("Rows skipped", skipped),
    line("Columns not used", [...unused].map(withReason)),
    report.zeros_filled > 0 && h("p", `${counted(report.zeros_filled, "missing figure")} taken as zero.`),
    report.warnings.map((text) => h("p", worded(text))),
  );
}

function refusalOf(file, details) {
  return notice(
    "bad",
    h("b", `${file.name} was not read`),
    details.slice(0, 10).map((detail) => h("p", worded(detail))),
    details.length > 10 && h("p", `And ${details.length - 10} more.`),
  );
}

/** The options that `texts` name, or that are set, come first. The others are folded away. */
function readingOptions(controls, texts, readAgain) {
  const named = texts.flatMap((text) => [...text.matchAll(NAMED_OPTION)].map(([, name]) => name));
  const isAsked = ({ name, control }) =>
    named.includes(name) ||
    (name.includes("_") && texts.some((text) => text.includes(name))) ||
    control.value !== "";
  const fields = (some) =>
    h(
      "div.fields",
      some.map((each) => each.element),
    );
  const again = h("div.actions", action("Read it again", readAgain));
  const [asked, others] = [controls.filter(isAsked), controls.filter((each) => !isAsked(each))];
  const title = asked.length ? "Other ways to read this file" : "How to read this file";
  const rest = h("details", h("summary", title), h("div.stack", fields(others), !asked.length && again));
  return asked.length ? [fields(asked), rest, again] : rest;
}

/** `send(file, query)` uploads, and gives the report. A refusal or a warning brings up the reading options. */
export function forecastUpload(send) {
  const outcome = h("div.stack");
  const controls = Object.entries(OPTIONS).map(([name, [label, choices]]) => {
    const control = choices
      ? select([["", "Work it out"], ...choices], "", null, { name })
      : h("input", { name });
    return { name, control, element: field(label, control) };
  });
  const upload = async (file) => {
    const given = controls
      .map(({ name, control }) => [name, control.value.trim()])
      .filter(([, value]) => value);
    const options = (texts) => texts.length > 0 && readingOptions(controls, texts, () => upload(file));
    try {
      const report = await send(file, new URLSearchParams(given));
      fill(outcome, readingOf(report), options(report.warnings));
    } catch (error) {
      if (error instanceof TypeError) console.error(error);
      const details = error.faults?.length ? error.faults.map((each) => each.detail) : [error.message];
      fill(outcome, refusalOf(file, details), options(details));
    }
  };
  const uploadNew = (file) => {
    for (const { control } of controls) control.value = "";
    fill(outcome, h("p.muted", { role: "status" }, `Reading ${file.name}…`));
    return upload(file);
  };
  return { button: fileButton("Upload a forecast", FORECAST_FILES, uploadNew), outcome, upload: uploadNew };
}
