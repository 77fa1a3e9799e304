// Number fields, and tables of them that behave like a spreadsheet.

import { fieldAround } from "./catalogue.js";
import { h } from "./dom.js";
import { clearFault } from "./faults.js";
import { clipboardRows, readAmounts } from "./numbers.js";
import { scrolling } from "./parts.js";
import { number } from "./words.js";

export const amountText = (value, unit, decimals = 6) =>
  unit === "share" ? `${number(100 * value, decimals)}%` : number(value, decimals);

/** A value that is a list or an object stays as it is until something is typed over it. */
export function numberInput(
  path,
  value,
  onValue,
  {
    unit = path ? fieldAround(path)?.unit : undefined,
    format = (each) => amountText(each, unit),
    ...attributes
  } = {},
) {
  const typed = () => readAmounts([input.value], unit)[0];
  const varies = value instanceof Object;
  const text = (each) => (typeof each === "number" ? format(each) : String(each ?? ""));
  const input = h("input.number", {
    inputmode: "decimal",
    autocomplete: "off",
    "data-pointer": path,
    ...attributes,
    ...(varies ? { placeholder: "by period" } : { value: text(value) }),
    oninput: () => {
      clearFault(input);
      const isAsBefore = input.value === input.defaultValue;
      input.classList.toggle("edited", !isAsBefore);
      onValue(isAsBefore ? value : typed());
    },
    // Showing what was understood lets a slip with a comma be seen at once.
    onchange: () => {
      const read = typed();
      if (typeof read !== "number" || input.value === input.defaultValue) return;
      input.value = amountText(read, unit, 10);
    },
  });
  return input;
}

const inputsOf = (element) => [...element.querySelectorAll("input, .cell")];

function move(event, rows, row, column) {
  const { key, target, shiftKey } = event;
  const isText = target.selectionStart != null;
  // A drop-down needs its own arrows, and a button its Enter.
  if (target.matches("select") || (!isText && key === "Enter")) return;
  const isAllSelected = !isText || target.selectionEnd - target.selectionStart === target.value.length;
  const [down, right] = {
    ArrowUp: [-1, 0],
    ArrowDown: [1, 0],
    Enter: [shiftKey ? -1 : 1, 0],
    ArrowLeft: !shiftKey && (isAllSelected || target.selectionEnd === 0) && [0, -1],
    ArrowRight: !shiftKey && (isAllSelected || target.selectionStart === target.value.length) && [0, 1],
  }[key] || [0, 0];
  if (!down && !right) return;
  event.preventDefault();
  let [nextRow, nextColumn] = [row + down, column + right];
  while (rows[nextRow]?.[nextColumn]?.disabled) [nextRow, nextColumn] = [nextRow + down, nextColumn + right];
  const next = rows[nextRow]?.[nextColumn];
  next?.focus();
  next?.select?.();
}

/** `onPaste(cells, row, column)` gets a pasted block and the place of its corner among the fields. */
export function grid(label, columns, rows, onPaste) {
  const body = h("tbody", rows);
  const located = (handle) => (event) => {
    const fields = [...body.rows].map(inputsOf).filter((inputs) => inputs.length);
    const row = fields.findIndex((inputs) => inputs.includes(event.target));
    if (row >= 0) handle(event, fields, row, fields[row].indexOf(event.target));
  };
  const paste = (event, _, row, column) => {
    const cells = clipboardRows(event.clipboardData.getData("text/plain"));
    if (!onPaste || cells.flat().length === 1) return;
    event.preventDefault();
    onPaste(cells, row, column);
  };
  body.addEventListener("keydown", located(move));
  body.addEventListener("paste", located(paste));
  const head = h(
    "thead",
    h(
      "tr",
      columns.map((text, at) => h(at ? "th.number" : "th", { scope: "col" }, text)),
    ),
  );
  const whole = scrolling(label, h("table.grid", head, body));
  whole.removeAttribute("tabindex");
  return whole;
}
