// Values that vary by period: a row for each, with the periods across.
//
// A place is {path, entry, label, what, who}. A value that came keyed by label or by month stays so.

import { h } from "../dom.js";
import { amountText, grid, numberInput } from "../grid.js";
import { ask, field, select, withUnit } from "../parts.js";
import { byPeriod, isObject, keysFor, MONTH_KEYS, pointer } from "../scenario.js";
import { capital, period, shortPeriods } from "../words.js";
import { blankOf, isVarying, smallButton } from "./controls.js";
import { repeatedYearly } from "./horizon.js";
import { pastePeriods } from "./pasting-periods.js";
import { setPeriod, write } from "./places.js";

export const periodHeadings = (labels) =>
  shortPeriods(labels).map(([part, year]) => [year && h("small", year), part]);

const isSeason = (key) => MONTH_KEYS.includes(key) || /^q\d$/.test(key);

function keyInWords(key) {
  if (key === "default") return "Otherwise";
  return isSeason(key) ? `Each ${capital(key)}` : period(key);
}

const figure = (value, { unit }) => (typeof value === "number" ? amountText(value, unit) : String(value));

/** What a value holds that its cells do not show. */
function besidesInWords(value, entry, labels) {
  if (Array.isArray(value)) {
    return value.length !== labels.length && `Has ${value.length} figures for ${labels.length} periods`;
  }
  const keys = Object.keys(value).filter((key) => !labels.includes(key) && value[key] != null);
  const seasons = keys.filter(isSeason);
  const told = seasons.length > 3 ? keys.filter((key) => !seasons.includes(key)) : keys;
  const words = told.slice(0, 3).map((key) => `${keyInWords(key)}: ${figure(value[key], entry)}`);
  if (seasons.length > 3) words.unshift("Repeats each year");
  return words.join(". ") + (told.length > 3 ? `, and ${told.length - 3} more` : "");
}

const WAYS = {
  kept: (value) => value,
  yearly(value, labels) {
    const others = isObject(value) ? Object.entries(value).filter(([key]) => !labels.includes(key)) : [];
    return { ...Object.fromEntries(others), ...repeatedYearly(byPeriod(value, labels), labels) };
  },
  single: (value, labels) => byPeriod(value, labels).find((each) => each !== null) ?? null,
};

/** The figures for other periods than those planned, and the way back to one figure. */
async function askHowItVaries(editor, { path, entry, label }) {
  const [labels, typed] = [editor.periods, new Map()];
  const value = editor.read(path);
  const given = isObject(value) ? Object.keys(value).filter((key) => !labels.includes(key)) : [];
  const input = (key) =>
    numberInput(null, value[key], (each) => typed.set(key, each), { unit: entry.unit, placeholder: "none" });
  const first = WAYS.single(value, labels);
  const ways = [
    ["kept", "By period"],
    keysFor(labels[0]).length > 2 && ["yearly", "By period, the same each year"],
    ["single", first === null ? "Not at all" : `Not at all: ${figure(first, entry)} throughout`],
  ];
  const way = select(ways.filter(Boolean), "kept");
  const keys = [...new Set(["default", ...given])].map((key) => field(keyInWords(key), input(key)));
  const content = [field("It varies", way), h("div.fields", keys)];
  if (!(await ask(label, content, { confirm: "Change", kind: "wide" }))) return;
  editor.change((scenario) => {
    const listed = () => labels.map((each, at) => [each, value[at]]).filter(([, each]) => each != null);
    let changed = Array.isArray(value) ? value.slice(0, labels.length) : value;
    if (typed.size) changed = isObject(value) ? value : Object.fromEntries(listed());
    for (const [key, each] of typed) write(changed, pointer(key), each);
    write(scenario, path, WAYS[way.value](changed, labels));
    return `Changed how it varies: ${label}.`;
  });
}

function periodRow(editor, place) {
  const { path, entry, label } = place;
  const [labels, value] = [editor.periods, editor.read(path)];
  const cell = (each, at) => {
    const own = (Array.isArray(value) ? value[at] : value[each]) ?? null;
    const inherited = isObject(value) ? byPeriod({ ...value, [each]: null }, [each])[0] : null;
    const onValue = (typed) => {
      setPeriod(editor.scenario, path, labels, at, typed);
      editor.touched(`${path}/${at}`, path);
    };
    return numberInput(`${path}/${at}`, own, onValue, {
      unit: entry.unit,
      "aria-label": `${label}, ${period(each)}`,
      placeholder: inherited === null ? blankOf(entry) : figure(inherited, entry),
    });
  };
  const more = h("button.options-of", {
    type: "button",
    onclick: () => askHowItVaries(editor, place),
    title: "How it varies",
    "aria-label": `How it varies: ${label}`,
  });
  return h(
    "tr",
    h("th", { scope: "row" }, withUnit(label, besidesInWords(value, entry, labels))),
    labels.map((each, at) => h("td", cell(each, at))),
    h("td", more),
  );
}

export function periodRows(editor, label, places) {
  const varying = places.filter(({ path, entry }) => isVarying(entry, editor.read(path)));
  const onPaste = (block, top, left) => pastePeriods(editor, varying, block, top, left);
  const headings = ["By period", ...periodHeadings(editor.periods), h("span.silent", "How it varies")];
  const rows = varying.map((place) => periodRow(editor, place));
  return rows.length > 0 && h("div.by-period", grid(`${label}: by period`, headings, rows, onPaste));
}

async function askWhatVaries(editor, places) {
  const distinct = (name) => [...new Set(places.map((each) => each[name]))].map((text) => [text, text]);
  const owners = places[0].who ? distinct("who") : [];
  const what = select(distinct("what"));
  const who = select([...owners, ...(owners.length > 1 ? [["", "All that are shown"]] : [])]);
  const content = [field("What varies", what), owners.length > 1 && field("For", who)];
  if (!(await ask("Vary by period", content, { confirm: "Add the row" }))) return;
  const chosen = places.filter((each) => each.what === what.value && (!who.value || each.who === who.value));
  for (const { path, entry } of chosen) {
    const value = editor.read(path);
    if (!isVarying(entry, value)) editor.set(path, byPeriod(value, editor.periods));
  }
  if (chosen.length) editor.focus(`${chosen[0].path}/0`);
}

export function varyButton(editor, places) {
  const open = places.filter(({ entry, isClosed }) => entry.per_period && !isClosed);
  return open.length > 0 && smallButton("Vary by period…", () => askWhatVaries(editor, open));
}
