// Pasting into rows that have the periods across.

import { readAmounts, usesDecimalComma } from "../numbers.js";
import { periodsOf } from "../scenario.js";
import { counted, listed, span } from "../words.js";
import {
  isFilled,
  leftOut,
  nameOf,
  namesTest,
  parted,
  rowsFor,
  said,
  widthOf,
  withoutTitle,
} from "./blocks.js";
import { isNameHeading, isText, isTotal, periodsIn, plain } from "./headings.js";
import { bucketOf, MOST_PERIODS, moveHorizon, reach, setHorizon } from "./horizon.js";
import { setPeriod } from "./places.js";

/** 01.2027 is a month, although it could be a number. */
const isDated = (cell) => isText(cell) || /^\d\d\.20\d\d$/.test(cell);

/** The corner tells headings such as 1, 2, 3 or 202701 from figures. */
const periodHeadingsTest = (planned) => (cells, below) => {
  const figures = (cells.length > 1 ? cells.slice(1) : cells).filter(isFilled);
  const isWord = (cell) => isText(cell) && /\p{L}/u.test(cell);
  return (
    Boolean(periodsIn(figures.filter(isDated), planned)) ||
    (cells.length > 1 && figures.length > 0 && figures.every(isWord)) ||
    (isNameHeading(cells[0]) && (isFilled(cells[0]) || (cells.length > 1 && isText(below[0]))))
  );
};

/** Periods that run down the first column are turned to run across. */
function across(whole, planned) {
  const block = withoutTitle(whole);
  const dates = block
    .slice(1)
    .map(([cell]) => cell)
    .filter((cell) => !isTotal(cell));
  const runsDown = dates.length > 1 && dates.every(isDated) && periodsIn(dates, planned)?.every(Boolean);
  if (!runsDown || widthOf(block) < 2) return block;
  return Array.from({ length: widthOf(block) }, (_, right) => block.map((cells) => cells[right] ?? ""));
}

/** The place among the periods of each pasted column, or -1. */
function placesFor(labels, planned, { headings, rows }, left) {
  if (labels) return labels.map((label) => planned.indexOf(label));
  let next = left;
  return Array.from({ length: widthOf(rows) }, (_, right) =>
    isTotal(headings?.[right] ?? "") || next >= planned.length ? -1 : next++,
  );
}

/** Returns a remark on the columns that had no period to go to. */
export function layOver(scenario, targets, parts, labels, left) {
  const planned = periodsOf(scenario);
  const places = placesFor(labels, planned, parts, left);
  const comma = usesDecimalComma(parts.rows.flat());
  targets.forEach((target, down) => {
    if (!target) return;
    const texts = places.map((at, right) => (at < 0 ? "" : (parts.rows[down][right] ?? "")));
    readAmounts(texts, target.unit, comma).forEach((value, right) => {
      const isGiven = places[right] >= 0 && right < parts.rows[down].length;
      if (isGiven) setPeriod(scenario, target.path, planned, places[right], value);
    });
  });
  const dropped = places.flatMap((at, right) =>
    at < 0 ? parts.headings?.[right] || `column ${right + 1}` : [],
  );
  const isUnread = parts.headings && !labels;
  return [isUnread && "The headings name no periods: check the first period.", leftOut("columns", dropped)];
}

/** Makes the horizon hold the block. Returns a remark on what that had to assume. */
function makeRoom(scenario, parts, labels, left) {
  const planned = periodsOf(scenario);
  const isBlank = scenario.products.every(({ demand }) => (demand ?? []).every((value) => value === null));
  const found = labels?.filter(Boolean).sort();
  if (found) {
    const isOtherKind = bucketOf(found[0]) !== bucketOf(scenario.start);
    const relabelled =
      isOtherKind && !isBlank && "The periods are of another kind now: check what was there before.";
    const moved =
      (isBlank || isOtherKind) && moveHorizon(scenario, found[0], Math.min(found.length, MOST_PERIODS));
    return said(relabelled, moved, reach(scenario, found));
  }
  const end = left + widthOf(parts.rows) - (parts.headings ?? []).filter(isTotal).length;
  const isResized = end > planned.length || (isBlank && end > 1);
  return isResized && setHorizon(scenario, Math.min(end, MOST_PERIODS));
}

/** Into the demand of the families. `left` is -1 in the column of names. The grid grows to fit. */
export function pasteDemand(editor, list, block, top, left) {
  const parts = parted(across(block, editor.periods), {
    isHeadings: periodHeadingsTest(editor.periods),
    isNames: (cells, heading, width) =>
      !(heading && periodsIn([heading], editor.periods) && !cells.some(isText)) &&
      namesTest(list.rows(editor.scenario).map(nameOf), left < 0)(cells, heading, width),
  });
  const labels = parts.headings && periodsIn(parts.headings, editor.periods);
  const seconds = parts.rows.map(([cell = ""]) => cell);
  if (parts.names && seconds.every((cell) => isText(cell) && periodsIn([cell], editor.periods))) {
    return editor.remark(
      "This has a row for each family and period. Save it as a file, and choose “Upload a forecast”.",
    );
  }
  return editor.change((scenario) => {
    const assumed = makeRoom(scenario, parts, labels, Math.max(left, 0));
    const { targets, remarks } = rowsFor(scenario, list, parts, top);
    const paths = targets.map((row) => row && { path: `${row.base}/demand`, unit: "units" });
    const dropped = layOver(scenario, paths, parts, labels, Math.max(left, 0));
    const done = `Pasted ${counted(paths.filter(Boolean).length, "family", "families")}.`;
    return said(
      done,
      `The plan covers ${span(periodsOf(scenario))}.`,
      remarks,
      parts.remark,
      dropped,
      assumed,
    );
  });
}

/** Into rows that vary by period, which are `places`. */
export function pastePeriods(editor, places, block, top, left) {
  const parts = parted(across(block, editor.periods), {
    isHeadings: periodHeadingsTest(editor.periods),
    isNames: namesTest(
      places.map(({ who }) => who ?? ""),
      false,
    ),
  });
  const labels = parts.headings && periodsIn(parts.headings, editor.periods);
  // A column of figures that is too long to go down the rows is meant for the periods.
  if (!parts.names && widthOf(parts.rows) === 1 && parts.rows.length > places.length - top) {
    return pastePeriods(editor, places, [parts.rows.flat()], top, left);
  }
  const named = (name) =>
    places.find(({ label }) => plain(label) === plain(name)) ??
    places.find(({ who, what }) => what === places[top].what && plain(who ?? what) === plain(name)) ??
    (parts.rows.length === 1 && !places.some(({ who }) => plain(who ?? "") === plain(name))
      ? places[top]
      : undefined);
  const found = parts.names?.map(named) ?? parts.rows.map((_, down) => places[top + down]);
  const unplaced = found.flatMap((place, down) => (place ? [] : (parts.names?.[down] ?? `row ${down + 1}`)));
  return editor.change((scenario) => {
    const targets = found.map((place) => place && { path: place.path, unit: place.entry.unit });
    const dropped = layOver(scenario, targets, parts, labels, left);
    const done = `Pasted ${listed(found.filter(Boolean).map(({ label }) => label)) || "nothing"}.`;
    return said(done, leftOut("rows that have no place here", unplaced), parts.remark, dropped);
  });
}
