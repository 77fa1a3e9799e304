// Paper does not scroll, so a table that is too wide for it is printed in parts, each with the rows' headings.

import { h } from "../dom.js";

// In CSS pixels: upright A4, the narrower paper, less the margins that print.css sets.
const PAPER_WIDTH = 690;

/** As few parts as fit, of like width. Each is a list of columns, the first column aside. */
function partsFor([headings, ...widths]) {
  const cut = (room) => {
    const parts = [[]];
    let used = 0;
    for (const [at, width] of widths.entries()) {
      if (used && used + width > room) {
        parts.push([]);
        used = 0;
      }
      parts.at(-1).push(at + 1);
      used += width;
    }
    return parts;
  };
  let room = PAPER_WIDTH - headings;
  const { length } = cut(room);
  while (length > 1 && room > 10 && cut(room - 10).length === length) room -= 10;
  return cut(room);
}

function withColumns(table, columns) {
  const copy = table.cloneNode(true);
  for (const row of copy.rows) {
    for (const [at, cell] of [...row.cells].entries()) if (at && !columns.includes(at)) cell.remove();
  }
  return copy;
}

function setForPaper(original) {
  const table = original.asTable?.() ?? original.querySelector(":scope > table").cloneNode(true);
  const place = h("div.on-paper.measuring", table);
  original.after(place);
  original.classList.add("on-screen");
  const widths = [...table.rows[0].cells].map((cell) => cell.getBoundingClientRect().width);
  place.replaceChildren(...partsFor(widths).map((columns) => withColumns(table, columns)));
  place.classList.remove("measuring");
}

function setForScreen() {
  for (const each of document.querySelectorAll(".on-paper")) each.remove();
  for (const each of document.querySelectorAll(".on-screen")) each.classList.remove("on-screen");
}

addEventListener("beforeprint", () => {
  setForScreen();
  document.querySelectorAll(".scrolling:has(> table), family-sheet").forEach(setForPaper);
});
addEventListener("afterprint", setForScreen);
