// Controls that are bound to a place in the editor's scenario.

import { helpOf, unitOf } from "../catalogue.js";
import { h } from "../dom.js";
import { amountText, numberInput } from "../grid.js";
import { readNumber } from "../numbers.js";
import { field, select } from "../parts.js";
import { byPeriod } from "../scenario.js";
import { capital } from "../words.js";
import { namesOf } from "./naming.js";

const CHOICES = {
  "/rules/layoff_order": { seniority: "Newest class first", free: "From any class" },
  "/rules/work_order": { cheapest: "The cheapest class", seniority: "The senior class first" },
  "/rules/whole_workers": { true: "Whole people", false: "May be fractions" },
  "/options/model": {
    working: "Reduced, then checked",
    fundamental: "In full",
    rules_only: "Reduced by the rules alone",
  },
};
export const ACTIVITIES = {
  hire: "Hiring",
  fire: "Layoffs",
  overtime: "Overtime",
  idle: "Idle workers",
  inventory: "Stock",
  subcontract: "Buying in",
  backlog: "Late delivery",
  output_rise: "Rise in output",
  output_fall: "Fall in output",
};

/** What a blank means. */
export function blankOf({ required, otherwise, default: value, lever, unit, kind }) {
  if (required) return undefined;
  if (otherwise) return otherwise.replaceAll("`", "");
  if (typeof value === "number") return amountText(value, unit);
  return lever?.direction ? "no limit" : kind === "map" && unit ? "0" : "none";
}

export const unitText = (entry) => (entry.unit === "share" ? "share or %" : unitOf(entry));
export const isVarying = (entry, value) => entry.per_period && value instanceof Object;

export function amountAt(editor, path, { unit }, attributes, onValue = (value) => editor.set(path, value)) {
  const value = editor.read(path);
  return numberInput(path, value instanceof Object ? JSON.stringify(value) : value, onValue, {
    unit,
    ...attributes,
  });
}

/** Stands where one figure would, and leads to the row that has them all. */
function varyingAt(editor, path, entry, attributes) {
  const values = byPeriod(editor.read(path), editor.periods).filter(Number.isFinite);
  const ends = values.length ? [...new Set([Math.min(...values), Math.max(...values)])] : [];
  const onclick = () => editor.focus(`${path}/0`);
  return h(
    "button.cell.varying",
    { type: "button", "data-pointer": path, onclick, title: "By period, below", ...attributes },
    ends.map((each) => amountText(each, entry.unit, 2)).join(" to ") || "by period",
  );
}

export function textAt(editor, path, attributes, onText = (text) => editor.set(path, text || null)) {
  return h("input", {
    "data-pointer": path,
    value: editor.read(path),
    autocomplete: "off",
    oninput: ({ target }) => onText(target.value.trim(), target),
    ...attributes,
  });
}

export const readList = (text) =>
  text
    .split(/[;\t]|,?\s+/)
    .filter((each) => each.trim())
    .map((each) => readNumber(each));

function listAt(editor, path, attributes) {
  const value = [editor.read(path) ?? []].flat().join("; ");
  const onText = (text) => editor.set(path, text ? readList(text) : null);
  return textAt(editor, path, { ...attributes, value, placeholder: "100; 120" }, onText);
}

export function choicesOf(editor, entry) {
  if (entry.kind === "text") return namesOf(editor.scenario, entry.names).map((name) => [name, name]);
  const words = CHOICES[entry.path] ?? { ...ACTIVITIES, true: "Yes", false: "No" };
  const values = entry.kind === "flag" ? [true, false] : entry.choices;
  return values.map((value) => [value, words[value] ?? capital(value)]);
}

function choiceAt(editor, path, entry, attributes) {
  const chosen = editor.read(path) ?? entry.default ?? "";
  const choices = choicesOf(editor, entry);
  if (entry.default === null) choices.unshift(["", entry.required ? "Choose" : "All"]);
  // A value that is none of the choices is shown as it is, for the service to refuse.
  if (!choices.some(([value]) => `${value}` === `${chosen}`)) choices.push([chosen, `${chosen}`]);
  const choose = (text) => {
    editor.set(path, text ? choices.find(([value]) => `${value}` === text)[0] : null);
    editor.drawAllBut(control);
  };
  const control = select(choices, chosen, choose, { "data-pointer": path, class: "cell", ...attributes });
  return control;
}

export const isChosen = ({ kind, names }) => ["choice", "flag"].includes(kind) || (kind === "text" && names);

/** The control that suits a field of the catalogue. */
export function controlAt(editor, path, entry, attributes) {
  if (isChosen(entry)) return choiceAt(editor, path, entry, attributes);
  if (entry.kind === "numbers") return listAt(editor, path, attributes);
  if (entry.kind === "text") return textAt(editor, path, { placeholder: blankOf(entry), ...attributes });
  if (isVarying(entry, editor.read(path))) return varyingAt(editor, path, entry, attributes);
  return amountAt(editor, path, entry, { placeholder: blankOf(entry), ...attributes });
}

export function fieldFor(editor, entry) {
  const unit = unitText(entry) && ` (${unitText(entry)})`;
  const hint = !CHOICES[entry.path] && helpOf(entry) + unit;
  return field(entry.label, controlAt(editor, entry.path, entry), hint);
}

export const smallButton = (label, onclick, attributes) =>
  h("button.small", { type: "button", onclick, ...attributes }, label);
