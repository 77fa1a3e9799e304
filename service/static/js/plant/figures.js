// One period's actual figures while they are typed, and the grids that they are typed in.

import { h } from "../dom.js";
import { grid, numberInput } from "../grid.js";
import { readAmounts, readNumber, usesDecimalComma } from "../numbers.js";
import { firstFew } from "../parts.js";
import { isObject, pointer, stepsOf } from "../scenario.js";
import { listed, number } from "../words.js";

const ROWS_AT_FIRST = 40;

/** A body of actuals as a Map from each figure's pointer. */
export function figuresIn({ period, ...parts } = {}) {
  const leaves = (value, steps) =>
    isObject(value)
      ? Object.entries(value).flatMap(([key, each]) => leaves(each, [...steps, key]))
      : [[pointer(...steps), value]];
  return new Map(leaves(parts, []).filter(([, value]) => value != null));
}

export function bodyOf(period, figures) {
  const body = { period };
  for (const [path, value] of figures) {
    const steps = stepsOf(path);
    const holder = steps.slice(0, -1).reduce((outer, step) => (outer[step] ??= Object.create(null)), body);
    holder[steps.at(-1)] = value;
  }
  return body;
}

const isText = (cell) => typeof readNumber(cell) === "string";
const folded = (name) => name.toLowerCase().replace(/\s/g, "");

/** A block that begins with names goes by them, and any other by its place. */
function paste(form, { names, columns }, block, top, left) {
  const [hasNames, comma] = [block.every(([first]) => isText(first)), usesDecimalComma(block.flat())];
  const unplaced = [];
  block.forEach((cells, at) => {
    const name = hasNames ? names.find((each) => folded(each) === folded(cells[0])) : names[top + at];
    readAmounts(cells.slice(hasNames), "units", comma).forEach((value, offset) => {
      const column = columns[left + offset];
      if (name !== undefined && column) form.set(column.pathOf(name), value);
      else if (value !== null) unplaced.push(hasNames ? cells[0] : `row ${at + 1}`);
    });
  });
  form.redraw(
    unplaced.length > 0 &&
      `Some figures had no place here and were left out: ${listed([...new Set(unplaced)])}.`,
  );
}

/** A block with headings is read by the service, but its numbers as everywhere on the page. */
function asFile(block) {
  const comma = usesDecimalComma(block.flat());
  const plain = (cell, column) => {
    const [value] = column ? readAmounts([cell], "units", comma) : [cell];
    // Four decimals can only be read one way.
    return typeof value === "number" ? value.toFixed(4) : cell;
  };
  return new File([block.map((cells) => cells.map(plain).join("\t")).join("\n")], "The pasted block");
}

/** A column is {title, pathOf(name)}. `form` has the figures, the planned ones, and what to do on an edit. */
export function figureGrid(form, label, noun, names, columns) {
  const cell = (name, { title, pathOf }) => {
    const path = pathOf(name);
    const placeholder = form.planned.has(path) && number(form.planned.get(path), 1);
    const attributes = { unit: "units", "aria-label": `${title}, ${name}`, placeholder };
    return h(
      "td",
      numberInput(path, form.figures.get(path) ?? null, (value) => form.set(path, value), attributes),
    );
  };
  const row = (name) =>
    h(
      "tr",
      h("th", { scope: "row" }, name),
      columns.map((column) => cell(name, column)),
    );
  const onPaste = (block, top, left) =>
    block[0].length > 1 && block[0].slice(1).every(isText)
      ? form.read(asFile(block))
      : paste(form, { names, columns }, block, top, left);
  const headings = [noun, ...columns.map((each) => each.title)];
  return firstFew(names, (some) => grid(label, headings, some.map(row), onPaste), ROWS_AT_FIRST);
}
