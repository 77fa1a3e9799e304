// The parts of the form that are about the whole plant: its periods, limits, rules, aims and options.

import { catalogue, fieldAt, fieldsOf, unitOf } from "../catalogue.js";
import { h } from "../dom.js";
import { grid } from "../grid.js";
import { field, select } from "../parts.js";
import { isMoreBetter, isObject, pointer } from "../scenario.js";
import { aimOf, counted, inSentence, period } from "../words.js";
import { ACTIVITIES, amountAt, fieldFor, textAt } from "./controls.js";
import { bucketOf, MOST_PERIODS, setHorizon } from "./horizon.js";
import { periodHeadings, periodRows, varyButton } from "./periods.js";

const OPENABLE = ["hire", "fire", "idle", "overtime", "subcontract"];
const HAVE_OWN_CONTROLS = ["kind", "name", "start", "bucket", "currency", "minimize", "maximize"];

/** The single values directly under a path. */
export const settingsOf = (holder) =>
  fieldsOf(holder).filter(
    ({ kind, name }) =>
      !["list", "section", "map"].includes(kind) && (holder || !HAVE_OWN_CONTROLS.includes(name)),
  );

export function settingFields(editor, label, entries, ...others) {
  const places = entries.map((entry) => ({ path: entry.path, entry, label: entry.label, what: entry.label }));
  const vary = varyButton(editor, places);
  return h(
    "div.stack.entries",
    { role: "group", "aria-label": label },
    h(
      "div.fields",
      others,
      entries.map((entry) => fieldFor(editor, entry)),
    ),
    periodRows(editor, label, places),
    vary && h("div.actions", vary),
  );
}

/** The first period of another length that holds the same date, near enough. */
function startIn(bucket, start) {
  const [, year, mark, part] = String(start).match(/^(\d{4})-([WQ]?)(\d\d?)$/) ?? [];
  if (!year || bucketOf(start) === bucket) return start;
  const month = Math.min(11, Math.floor((part - 1) * { "": 1, W: 12 / 52, Q: 3 }[mark]));
  const two = (count) => String(count).padStart(2, "0");
  if (bucket === "quarter") return `${year}-Q${Math.floor(month / 3) + 1}`;
  return bucket === "week"
    ? `${year}-W${two(Math.round((month * 52) / 12) + 1)}`
    : `${year}-${two(month + 1)}`;
}

export function horizonFields(editor) {
  const { scenario } = editor;
  const resize = ({ target }) => {
    if (!target.validity.valid) return;
    const cut = editor.periods.length - target.valueAsNumber;
    const assumed = setHorizon(scenario, target.valueAsNumber);
    editor.touched();
    editor.remark(
      cut > 0 ? "Figures for later periods are left out. They come back with their periods." : assumed,
    );
    editor.drawAllBut(target);
  };
  const count = h("input", {
    type: "number",
    id: "periods",
    required: true,
    min: 1,
    max: MOST_PERIODS,
    value: editor.periods.length,
    oninput: resize,
    onblur: () => (count.value = editor.periods.length),
  });
  const onStart = (text) => {
    editor.set("/start", text || null);
    if (bucketOf(text)) editor.set("/bucket", (bucket.value = bucketOf(text)));
    editor.drawAllBut(start);
  };
  const onBucket = (name) => {
    editor.set("/bucket", name);
    onStart((start.value = startIn(name, start.value)));
  };
  const start = textAt(editor, "/start", {}, onStart);
  const lengths = fieldAt("/bucket").choices.map((name) => [name, counted(1, name)]);
  const bucket = select(lengths, scenario.bucket ?? "month", onBucket, { "data-pointer": "/bucket" });
  const currency = fieldAt("/currency");
  return h(
    "div.fields.five",
    field(fieldAt("/name").label, textAt(editor, "/name", { placeholder: "optional" })),
    field(fieldAt("/bucket").label, bucket),
    field(fieldAt("/start").label, start, "2027-01, 2027-W05 or 2027-Q1"),
    field("Number of periods", count),
    currency &&
      field(
        currency.label,
        textAt(editor, "/currency", { placeholder: "optional" }),
        "Such as EUR, GBP or USD",
      ),
  );
}

/** Left open, it is the service that chooses: profit where there are prices, and otherwise total cost. */
export function aimField(editor) {
  const { scenario } = editor;
  const choices = catalogue.criteria.map(({ name, more_is_better: isMore }) => [
    name,
    `${isMore ? "Highest" : "Lowest"} ${inSentence(name)}`,
  ]);
  const choose = (name) => {
    const isMore = isMoreBetter(scenario, name);
    editor.set("/minimize", (!isMore && name) || null);
    editor.set("/maximize", isMore ? name : null);
  };
  const attributes = { "data-pointer": scenario.maximize ? "/maximize" : "/minimize" };
  const all = [["", "The best overall"], ...choices];
  return field("Aim for", select(all, aimOf(scenario) ?? "", choose, attributes));
}

export function goalFields(editor) {
  const goal = (entry) =>
    field(
      `Goal for ${inSentence(entry.name)}`,
      amountAt(editor, pointer("goals", entry.name), entry, { placeholder: "none" }),
      `${entry.more_is_better ? "At least" : "At most"} this ${unitOf(entry) ? `many ${unitOf(entry)}` : "much"}`,
    );
  return h("div.fields", catalogue.criteria.map(goal));
}

export function openOptions(editor) {
  const given = editor.read("/options/open");
  const labels = [...new Set([...editor.periods, ...Object.keys(isObject(given) ? given : {})])];
  const box = (option, label) => {
    const path = pointer("options", "open", label);
    const open = () => [editor.read(path) ?? []].flat();
    const onchange = ({ target }) => {
      const chosen = target.checked ? [...open(), option] : open().filter((each) => each !== option);
      editor.set(path, chosen.length ? chosen : null);
    };
    const name = `Open ${ACTIVITIES[option].toLowerCase()}, ${period(label)}`;
    return h(
      "td",
      h("input", { type: "checkbox", checked: open().includes(option), onchange, "aria-label": name }),
    );
  };
  const row = (option) =>
    h(
      "tr",
      h("th", { scope: "row" }, ACTIVITIES[option]),
      labels.map((label) => box(option, label)),
    );
  const { label } = fieldAt("/options/open");
  return h("div.entries.by-period", grid(label, [label, ...periodHeadings(labels)], OPENABLE.map(row)));
}
