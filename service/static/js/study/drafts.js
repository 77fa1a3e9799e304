// What has been typed into a study but not yet tried. It outlasts a change of family, tab or trial, and a reload.

import { h } from "../dom.js";
import { amountText, numberInput } from "../grid.js";
import { hereWith } from "../navigation.js";
import { notice } from "../parts.js";
import { counted } from "../words.js";

const TABS = { goals: ["decide", "goal"], limits: ["limits", "limit"] };
const studies = new Map();
const askFirst = (event) => event.preventDefault();

/** By `${trial} ${kind}`. */
function draftsOf({ id }) {
  if (!studies.has(id)) studies.set(id, JSON.parse(sessionStorage.getItem(`drafts ${id}`)) ?? {});
  return studies.get(id);
}

/** `values` may be changed in place, followed by `save()`. */
export function draftOf({ study, trial }, kind) {
  const values = (draftsOf(study)[`${trial.number} ${kind}`] ??= {});
  const save = () => {
    try {
      sessionStorage.setItem(`drafts ${study.id}`, JSON.stringify(draftsOf(study)));
    } catch {
      // With no room to store it, it still lasts until a reload, which is then asked about.
      addEventListener("beforeunload", askFirst);
    }
  };
  const drop = (paths = Object.keys(values)) => {
    for (const path of paths) delete values[path];
    save();
  };
  return { values, save, drop };
}

export function note(draft, path, level, value) {
  if (value === level) delete draft.values[path];
  else draft.values[path] = value;
}

/** A field for the value at `path`, which shows what the draft has for it. */
export function draftInput(draft, path, level, onEdit, attributes) {
  const edited = (value) => {
    note(draft, path, level, value);
    draft.save();
    onEdit();
  };
  const input = numberInput(path, level, edited, attributes);
  if (Object.hasOwn(draft.values, path)) {
    const value = draft.values[path];
    input.value = typeof value === "number" ? amountText(value, attributes.unit, 10) : value;
    input.classList.add("edited");
  }
  return input;
}

/** A reminder of the drafts that the tab on show does not show. */
export function untried({ study, trial }, tab) {
  const lines = Object.entries(draftsOf(study)).flatMap(([key, values]) => {
    const [number, kind] = key.split(" ");
    const [count, [itsTab, noun] = []] = [Object.keys(values).length, TABS[kind]];
    if (!count || !itsTab || (Number(number) === trial.number && itsTab === tab)) return [];
    const href = hereWith({ trial: number, tab: itsTab, other: null, found: null });
    const text = `${counted(count, `changed ${noun}`)} typed in trial ${number} ${count > 1 ? "are" : "is"} not in this plan. `;
    return [h("p", text, h("a", { href }, "Try or discard"))];
  });
  return lines.length > 0 && notice("warn", lines);
}
