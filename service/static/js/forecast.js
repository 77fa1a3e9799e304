// Uploading a forecast file, and saying how it was read.

import { fill, h } from "./dom.js";
import { action, field, notice, select } from "./parts.js";
import { capital, counted, number, sentence, span } from "./words.js";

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

export function readingOf(report) {
  const skipped = Object.entries(report.rows_skipped).map(
    ([reason, count]) => `${number(count)} (${reason})`,
  );
  const what = `${counted(report.products.length, "family", "families")}, ${span([report.first_period, report.last_period])}`;
  return notice(
    report.warnings.length ? "warn" : "good",
    h("b", `Read ${what}: ${number(report.total_quantity)} units in all`),
    skipped.length > 0 && h("p", `Rows skipped: ${skipped.join(", ")}.`),
    report.ignored_columns.length > 0 && h("p", `Columns not used: ${report.ignored_columns.join(", ")}.`),
    report.warnings.map((text) => h("p", text)),
  );
}

/** `send(file, query)` uploads, and gives the report. Reading options appear only once a file is refused. */
export function forecastUpload(send) {
  const outcome = h("div.stack");
  const controls = Object.entries(OPTIONS).map(([name, [label, choices]]) => {
    const control = choices
      ? select([["", "Work it out"], ...choices], "", null, { name })
      : h("input", { name });
    return { name, control, element: field(label, control) };
  });
  const refused = (file, { faults, message }) => {
    const details = faults?.length ? faults.map((each) => each.detail) : [message];
    const worded = (detail) =>
      sentence(detail.replace(NAMED_OPTION, (_, name) => `“${OPTIONS[name]?.[0] ?? capital(name)}” below`));
    const again = h(
      "div.actions",
      action("Read it again", () => upload(file)),
    );
    fill(
      outcome,
      notice(
        "bad",
        h("b", `${file.name} was not read`),
        details.slice(0, 10).map((detail) => h("p", worded(detail))),
        details.length > 10 && h("p", `And ${details.length - 10} more.`),
      ),
      h(
        "details",
        { open: details.some((detail) => detail.match(NAMED_OPTION)) },
        h("summary", "How to read this file"),
        h(
          "div.stack",
          h(
            "div.fields",
            controls.map((each) => each.element),
          ),
          again,
        ),
      ),
    );
  };
  const upload = async (file) => {
    const given = controls
      .map(({ name, control }) => [name, control.value.trim()])
      .filter(([, value]) => value);
    try {
      fill(outcome, readingOf(await send(file, new URLSearchParams(given))));
    } catch (error) {
      refused(file, error);
    }
  };
  const uploadNew = (file) => {
    for (const { control } of controls) control.value = "";
    fill(outcome, h("p.muted", { role: "status" }, `Reading ${file.name}…`));
    return upload(file);
  };
  return { button: fileButton("Upload a forecast", FORECAST_FILES, uploadNew), outcome, upload: uploadNew };
}
