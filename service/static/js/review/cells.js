// A figure in the grid that can be typed over, as in a spreadsheet.

import { h } from "../dom.js";
import { clipboardRows, readAmounts, usesDecimalComma } from "../numbers.js";
import { number } from "../words.js";

const LARGEST = 1e15;
const STEPS = { ArrowUp: [-1, 0], ArrowDown: [1, 0], ArrowLeft: [0, -1], ArrowRight: [0, 1] };

const isAmount = (value) => value === null || (typeof value === "number" && value >= 0 && value <= LARGEST);

function stepFor({ key, shiftKey, target }) {
  if (key === "Enter") return [shiftKey ? -1 : 1, 0];
  const isAllSelected = target.selectionEnd - target.selectionStart === target.value.length;
  const staysInText = (key === "ArrowLeft" || key === "ArrowRight") && (shiftKey || !isAllSelected);
  return staysInText ? null : STEPS[key];
}

/**
 * `figure` is {label, text, value, state}. Its `grid` gets `enter(rows of values)`, `move(down, right)`,
 * `refuse(message)`, `undo()`, `onFocus(input)` and `onLeave(input, next)`.
 */
export function typedCell({ label, text, value, state }, grid) {
  const refuse = (typed) => {
    input.ariaInvalid = "true";
    grid.refuse(`${label}: “${typed}” is not a number of units, 0 or more. Nothing was pinned.`);
  };
  const commit = () => {
    if (!input.isTyped) return true;
    // Typing the figure on show means the plan's own, which has more decimals.
    const isAsShown = input.value.replaceAll(",", "") === text.replaceAll(",", "");
    const [read] = readAmounts([input.value], "units");
    if (!isAmount(read)) return refuse(input.value);
    input.isTyped = false;
    input.value = read === null ? text : number(read, 6);
    grid.enter([[isAsShown && read === readAmounts([text])[0] ? value : read]]);
    return true;
  };
  const onkeydown = (event) => {
    const step = stepFor(event);
    if (event.key === "Escape") {
      Object.assign(input, { value: text, isTyped: false, ariaInvalid: null }).select();
      grid.refuse("");
    } else if (event.key === "z" && (event.ctrlKey || event.metaKey) && !input.isTyped) grid.undo();
    else if (!step) return;
    else if (commit()) {
      input.select();
      grid.move(...step);
    }
    event.preventDefault();
  };
  const onpaste = (event) => {
    const rows = clipboardRows(event.clipboardData.getData("text/plain"));
    if (rows.flat().length === 1) return;
    event.preventDefault();
    const decimalComma = usesDecimalComma(rows.flat());
    const values = rows.map((row) => readAmounts(row, "units", decimalComma));
    const wrong = values.flat().find((each) => !isAmount(each));
    input.isTyped = false;
    if (wrong === undefined) grid.enter(values);
    else refuse(wrong);
  };
  // A caret would put what is typed next into the middle of the figure.
  const onmousedown = (event) => {
    if (input.isTyped) return;
    event.preventDefault();
    input.focus();
    input.select();
  };
  const input = h(`input.${state}`, {
    value: text,
    inputmode: "decimal",
    autocomplete: "off",
    "aria-label": label,
    "aria-description": state === "pinned" && "pinned",
    oninput: () => Object.assign(input, { isTyped: true, ariaInvalid: null }),
    onfocus: () => {
      input.select();
      grid.onFocus(input);
    },
    // Only after the script that caused it is it known whether the user left.
    onblur: ({ relatedTarget }) => queueMicrotask(() => grid.onLeave(input, relatedTarget) && commit()),
    onmousedown,
    onkeydown,
    onpaste,
  });
  return input;
}
