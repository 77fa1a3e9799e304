// One sheet of a user's own workbook, with the field that each of its columns or rows is read as.

import { h } from "../dom.js";
import { numberInput } from "../grid.js";
import { card, field, scrolling } from "../parts.js";
import { counted, listed, span } from "../words.js";

const NOUNS = { products: "product", routes: "route", resources: "resource", classes: "class" };
// What a column of names, such as /products/*/name, names.
const nounsOf = (path) => NOUNS[path.split("/").at(-3)] ?? [];

function targetSelect(targets, match, label, onChoice) {
  const option = ({ field: value, label: text }) =>
    h("option", { value, selected: value === match.field }, text);
  const groups = [...Map.groupBy(targets, ({ group }) => group)].map(([group, members]) =>
    h("optgroup", { label: group }, members.map(option)),
  );
  const onchange = ({ target }) => onChoice(target.value || null);
  return h(
    "select",
    { "aria-label": `${label}: read as`, onchange },
    h("option", { value: "" }, "Not read"),
    groups,
  );
}

const isNumeric = (target) => Boolean(target?.unit);

/** `named` are the nouns that a column of the sheet names already. */
function matchRow({ label, samples, match, targets, named, redraw }) {
  const target = targets.find((each) => each.field === match.field);
  const open = (target?.name_of ?? []).filter((noun) => !named.includes(noun));
  const choose = (chosen) => {
    Object.assign(match, { field: chosen, name: null, factor: 1 });
    redraw(`${label}: read as`);
  };
  const name = h("input", {
    "aria-label": `${label}: whose`,
    value: match.name,
    placeholder: open.at(-1) === "department" ? "Department, if several" : `Name of the ${open.at(-1)}`,
    oninput: ({ target: input }) => (match.name = input.value.trim() || null),
  });
  const factor = numberInput(null, match.factor ?? 1, (value) => (match.factor = value ?? 1), {
    "aria-label": `${label}: multiply by`,
  });
  return h(
    `tr.${match.field ? "" : "unread"}`,
    h("th", { scope: "row" }, label),
    h("td.samples", samples.join(" · ")),
    h(
      "td",
      targetSelect(targets, match, label, choose),
      target?.unit && h("small", `${target.group}: ${target.unit}`),
    ),
    h("td", (open.length > 0 || match.name) && name),
    h("td", (isNumeric(target) || (match.factor ?? 1) !== 1) && factor),
  );
}

function linesOf(sheet, mapped, targets) {
  const ofFields = targets.filter((each) => each.field.startsWith("/"));
  const dated = sheet.columns.filter((each) => each.period);
  const columns = sheet.columns
    .filter((each) => !each.period)
    .map(({ column, heading, samples }) => {
      if (!mapped.columns.some((each) => each.column === column))
        mapped.columns.push({ column, field: null });
      const match = mapped.columns.find((each) => each.column === column);
      return { label: heading || `Column ${column}`, samples, match, targets };
    });
  const hasLabels = mapped.columns.some((each) => each.field === "label");
  const across = dated.length > 0 &&
    !hasLabels && {
      label: span(dated.map((each) => each.period)),
      samples: dated.slice(0, 4).flatMap((each) => each.samples.slice(0, 1)),
      match: (mapped.across ??= { field: null }),
      targets: ofFields.filter((each) => each.per_period),
    };
  const rows = hasLabels ? mapped.rows : [];
  const labelled = rows.map((match) => ({
    label: `Rows of ${match.label}`,
    samples: [],
    match,
    targets: ofFields,
  }));
  return [...columns, across, ...labelled].filter(Boolean);
}

/** `mapped` is edited in place. `lookAgain` asks the service what the sheet holds under the new mapping. */
export function sheetCard(sheet, mapped, targets, { redraw, lookAgain }) {
  const title = sheet.name || "The file";
  const namesOwner = ({ field: path }) => path?.endsWith("/name");
  const named = mapped.columns.filter(namesOwner).flatMap((match) => nounsOf(match.field));
  const lines = linesOf(sheet, mapped, targets);
  const again = (label) => redraw(title, label);
  const onchange = ({ target }) => {
    if (!target.reportValidity()) return;
    mapped.header_row = target.valueAsNumber;
    lookAgain(mapped);
  };
  const headerRow = h("input", {
    type: "number",
    min: 0,
    required: true,
    value: mapped.header_row,
    onchange,
  });
  const headings = ["In your sheet", "For example", "Read as", "Whose", "Multiply by"];
  const unread = lines.filter(({ match }) => !match.field).map(({ label }) => label);
  const table = h(
    "table.matching",
    h(
      "thead",
      h(
        "tr",
        headings.map((text) => h("th", { scope: "col" }, text)),
      ),
    ),
    h(
      "tbody",
      lines.map((line) => matchRow({ ...line, named, redraw: again })),
    ),
  );
  return card(
    title,
    `${counted(sheet.rows, "row")}. ${unread.length ? `Not read: ${listed(unread)}.` : "All of it is read."}`,
    scrolling(`Columns of ${title}`, table),
    h(
      "details",
      h("summary", "The headings are in another row"),
      h("div.fields", field("Row of headings", headerRow, "0 if there is none")),
    ),
  );
}
