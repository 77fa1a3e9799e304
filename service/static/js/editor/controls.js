// Controls that are bound to a place in the editor's scenario.

import { fieldAt, helpOf, unitOf } from "../catalogue.js";
import { h } from "../dom.js";
import { numberInput } from "../grid.js";
import { field, select } from "../parts.js";
import { valueAt } from "../scenario.js";

export const amountAt = (editor, path, attributes) =>
  numberInput(path, valueAt(editor.scenario, path), (value) => editor.set(path, value), attributes);

/** What a blank means. */
export function blankOf({ required, otherwise, default: value, lever }) {
  if (required) return undefined;
  return otherwise?.replaceAll("`", "") ?? String(value ?? (lever ? "no limit" : "none"));
}

export const amountField = (editor, entry) =>
  field(
    entry.label,
    amountAt(editor, entry.path, { placeholder: blankOf(entry) }),
    unitOf(entry) ? `${helpOf(entry)} (${unitOf(entry)})` : helpOf(entry),
  );

export function textAt(editor, path, attributes) {
  const oninput = ({ target }) => editor.set(path, target.value.trim() || null);
  return h("input", {
    "data-pointer": path,
    value: valueAt(editor.scenario, path),
    autocomplete: "off",
    oninput,
    ...attributes,
  });
}

export function choiceField(editor, path, choices) {
  const choose = (text) => editor.set(path, choices.find(([value]) => `${value}` === text)[0]);
  const control = select(choices, valueAt(editor.scenario, path), choose, { "data-pointer": path });
  return field(fieldAt(path).label, control);
}

export function changing(editor, label, change, attributes) {
  const onclick = () => {
    change();
    editor.redraw();
  };
  return h("button.small", { type: "button", onclick, ...attributes }, label);
}
