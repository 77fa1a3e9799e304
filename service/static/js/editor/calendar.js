// Working days. A class or a machine with a figure for one day gets that figure times each period's days.

import { h } from "../dom.js";
import { grid, numberInput } from "../grid.js";
import { field } from "../parts.js";
import { byPeriod, periodsOf, pointer } from "../scenario.js";
import { period } from "../words.js";
import { CLASSES, RESOURCES } from "./lists.js";
import { pastePeriods } from "./pasting-periods.js";
import { periodHeadings } from "./periods.js";
import { setPeriod, write } from "./places.js";

export const DAYS = "/~0days";

/** Mondays to Fridays. Periods without dates have no count. */
function weekdaysOf(label) {
  const [, year, mark, part] = label.match(/^(\d{4})-([WQ]?)(\d\d?)$/) ?? [];
  if (!year || mark === "W") return year ? 5 : null;
  const [first, months] = mark ? [3 * (part - 1), 3] : [part - 1, 1];
  const count = (Date.UTC(year, first + months) - Date.UTC(year, first)) / 86_400_000;
  const days = Array.from({ length: count }, (_, at) => new Date(Date.UTC(year, first, at + 1)).getUTCDay());
  return days.filter((day) => day % 6).length;
}

const followers = (scenario) => [
  ...CLASSES.rows(scenario).map((row) => ({
    ...row,
    name: "productivity",
    words: "work per worker and day",
  })),
  ...RESOURCES.rows(scenario).map((row) => ({ ...row, name: "capacity", words: "capacity per day" })),
];

/** Text that is no number is passed on, so that it is refused and not taken for a blank. */
function times(days, daily) {
  const slip = [days, daily].find((each) => typeof each !== "number");
  return slip === undefined ? Number((days * daily).toPrecision(12)) : slip;
}

/** Returns the names of those that have just stopped following it. */
export function followCalendar(scenario) {
  const parted = [];
  const labels = periodsOf(scenario);
  const days = byPeriod(scenario["~days"], labels).map((count, at) => count ?? weekdaysOf(labels[at]));
  for (const { holder, name, called } of followers(scenario)) {
    const daily = holder["~daily"];
    if (!daily) continue;
    // A figure that was typed over since is the user's own, and ends the link.
    const [now, last] = [holder[name], daily.gave].map((value) => JSON.stringify(value));
    if (daily.labels === String(labels) && now !== last) {
      delete holder["~daily"];
      parted.push(called);
      continue;
    }
    holder[name] = days.map((count) => times(count, daily.figure));
    Object.assign(daily, { gave: [...holder[name]], labels: String(labels) });
  }
  return parted;
}

export const usesCalendar = (scenario) =>
  Object.keys(scenario["~days"] ?? {}).length > 0 ||
  followers(scenario).some(({ holder }) => holder["~daily"]);

export const isCalendarUnused = (scenario) =>
  usesCalendar(scenario) && !followers(scenario).some(({ holder }) => holder["~daily"]);

export function calendar(editor) {
  const { scenario, periods } = editor;
  scenario["~days"] ??= {};
  const changed = (...paths) => {
    editor.touched(...paths);
    editor.drawAllBut(whole);
  };
  const cell = (label, at) => {
    const onValue = (count) => {
      setPeriod(scenario, DAYS, periods, at, count);
      changed();
    };
    const attributes = { "aria-label": `Working days, ${period(label)}`, placeholder: weekdaysOf(label) };
    return h(
      "td",
      numberInput(`${DAYS}/${at}`, scenario["~days"][label], onValue, { unit: "days", ...attributes }),
    );
  };
  const daily = ({ holder, base, called, name, words }) => {
    const onValue = (figure) => {
      // What the calendar replaced comes back when its figure is taken away.
      const { replaced } = holder["~daily"] ?? { replaced: holder[name] ?? null };
      if (figure === null) write(holder, pointer(name), replaced);
      write(holder, pointer("~daily"), figure === null ? null : { figure, replaced });
      changed(`${base}/${name}`);
    };
    const attributes = { unit: "units", placeholder: "not by the calendar" };
    return field(
      `${called}, ${words}`,
      numberInput(`${base}/~0daily`, holder["~daily"]?.figure, onValue, attributes),
    );
  };
  const place = { path: DAYS, entry: { unit: "days" }, label: "Working days", what: "Working days" };
  const row = h("tr", h("th", { scope: "row" }, "Working days"), periods.map(cell));
  const onPaste = (block, top, left) => pastePeriods(editor, [place], block, top, left);
  const whole = h(
    "div.stack.entries",
    h(
      "p.muted",
      "Grey is Monday to Friday: take off holidays and shutdowns. Then say what one day gives, such as 7.5 hours.",
    ),
    h(
      "div.by-period",
      grid("Working days by period", ["Calendar", ...periodHeadings(periods)], [row], onPaste),
    ),
    h("div.fields", followers(scenario).map(daily)),
  );
  return whole;
}
