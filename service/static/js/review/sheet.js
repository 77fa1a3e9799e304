// Families by period in a Tabulator grid, which sorts, filters, and draws only the rows in sight.
// One grid lasts from plan to plan, so that a new plan takes away neither the place nor what is being typed.
//
// It shows a `model`: {periods, rows, digits, lastColumn, isShown(row), figure(row, at), format(row, value)},
// and for figures that can be typed over {isTyped, enter(edits), refuse(message), undo(), onFocus(row, at)}.
// A row is {id, name, values, last}, and `digits` is how many characters a column must hold.

import { h } from "../dom.js";
import { table } from "../parts.js";
import { period, shortPeriods } from "../words.js";
import { typedCell } from "./cells.js";

const ROW_HEIGHT = 32;
// The headings, and room for a scroll bar.
const FRAME_HEIGHT = 64;

let library = null;

function loadLibrary() {
  const styles = (resolve, reject) =>
    document.head.prepend(
      h("link", { rel: "stylesheet", href: "grid/tabulator.min.css", onload: resolve, onerror: reject }),
    );
  library ??= Promise.all([import("../../../grid/tabulator_esm.min.js"), new Promise(styles)]).catch(() => {
    library = null;
    throw new Error("The grid could not be loaded. Its figures are in the tables.");
  });
  return library;
}

const byName = new Intl.Collator("en", { numeric: true }).compare;
const shapeOf = ({ periods, rows }) => JSON.stringify([periods, rows.map(({ name }) => name)]);
const header =
  (label, ...content) =>
  () =>
    h("button", { type: "button", "aria-label": `Sort by ${label}` }, content);

class Sheet {
  element = h("div", { "aria-label": "Families by period" });
  #typing = null;
  #scrolled = { top: 0, left: 0 };

  constructor(Tabulator, model) {
    this.model = model;
    this.shape = shapeOf(model);
    this.Tabulator = Tabulator;
  }

  get #holder() {
    return this.element.querySelector(".tabulator-tableholder");
  }

  #build() {
    this.grid = new this.Tabulator(this.element, {
      data: this.model.rows,
      columns: this.#columns(),
      layout: "fitColumns",
      // Without a set height, Tabulator draws its rows again whenever their number changes it.
      height: `min(${FRAME_HEIGHT + ROW_HEIGHT * this.model.rows.length}px, max(320px, 100vh - 420px))`,
      rowHeight: ROW_HEIGHT,
      renderVerticalBuffer: 10 * ROW_HEIGHT,
      keybindings: false,
      selectableRows: false,
      headerSortElement: "",
      columnDefaults: { resizable: false, headerSortTristate: true, vertAlign: "middle" },
      initialFilter: (row) => this.model.isShown(row),
    });
    this.built = new Promise((resolve) => this.grid.on("tableBuilt", resolve)).then(() => {
      this.#holder.addEventListener("scroll", ({ target }) => {
        this.#scrolled = { top: target.scrollTop, left: target.scrollLeft };
      });
      this.#mendRoles();
    });
  }

  /** Tabulator nests row groups, and puts a focusable element without a role in the grid. */
  #mendRoles() {
    this.#holder.role = "rowgroup";
    for (const each of this.element.querySelectorAll(".tabulator-header-contents, .tabulator-table"))
      each.role = null;
  }

  #columns() {
    const figures = {
      sorter: "number",
      headerSortStartingDir: "desc",
      hozAlign: "right",
      headerHozAlign: "right",
    };
    const { periods, digits } = this.model;
    const width = 12 + 8 * digits;
    const name = (cell) => h("span.name", { title: cell.getValue() }, cell.getValue());
    const last = (cell) => h("b", this.model.format(cell.getData(), cell.getValue()));
    this.lastTitle = h("span");
    return [
      {
        field: "name",
        titleFormatter: header("family", "Family"),
        formatter: name,
        sorter: byName,
        frozen: true,
        minWidth: 130,
        widthGrow: 2,
      },
      ...shortPeriods(periods).map(([part, year], at) => ({
        ...figures,
        field: `values.${at}`,
        minWidth: width,
        titleFormatter: header(period(periods[at]), h("small", year || "\u00a0"), part),
        formatter: (cell) => this.#cell(cell.getRow(), at),
      })),
      {
        ...figures,
        field: "last",
        minWidth: width + 28,
        formatter: last,
        titleFormatter: () => h("button", { type: "button" }, this.lastTitle),
      },
    ];
  }

  #cell(row, at) {
    const [{ model }, data] = [this, row.getData()];
    const figure = model.figure(data, at);
    if (!model.isTyped) return h("span", figure.text);
    return typedCell(figure, {
      enter: (block) => this.#enter(block, row, at),
      move: (down, right) => this.#inputAt(this.#rowsFrom(row, down)[0]?.getIndex(), at + right)?.focus(),
      refuse: model.refuse,
      undo: model.undo,
      onFocus: (input) => {
        this.#typing = { input, id: data.id, at };
        model.onFocus(data, at);
      },
      onLeave: (input, next) => this.#hasLeft(input, next),
    });
  }

  /** A field also loses the focus to another window, a new plan, or Tabulator drawing its rows again. */
  #hasLeft(input, next) {
    const typing = this.#typing?.input === input ? this.#typing : null;
    // A click or a key in the view hands the focus to something, if only to <main>.
    const isDropped = !next && document.hasFocus() && !document.querySelector(":active");
    if (input.isReplaced || document.activeElement === input) return false;
    if (typing && isDropped && this.#resume(typing)) return false;
    if (typing) this.#typing = null;
    return true;
  }

  /** Goes on in the field that now stands in the same place, if that is in sight. */
  #resume({ input: before, id, at }) {
    const [input, { value, isTyped }] = [this.#inputAt(id, at), before];
    if (!input?.isConnected) return false;
    input.focus({ preventScroll: true });
    if (isTyped) Object.assign(input, { value, isTyped }).setSelectionRange(value.length, value.length);
    return true;
  }

  /** In the order on show, from so many rows below this one. */
  #rowsFrom(row, down = 0) {
    const [rows, id] = [this.grid.getRows("active"), row.getIndex()];
    const first = rows.findIndex((each) => each.getIndex() === id) + down;
    return first < 0 ? [] : rows.slice(first);
  }

  #inputAt(id, at) {
    const row = id == null ? null : this.grid.getRow(id);
    return row?.getElement().querySelectorAll("input")[at];
  }

  #enter(block, row, at) {
    const rows = this.#rowsFrom(row);
    if (
      block.length > rows.length ||
      block.some((values) => at + values.length > this.model.periods.length)
    ) {
      return this.model.refuse("The pasted block runs past the edge of the grid. Nothing was pinned.");
    }
    const edits = block.flatMap((values, down) =>
      values.map((value, right) => ({ family: rows[down].getIndex(), at: at + right, value })),
    );
    this.model.enter(edits);
    for (const { family, at: column } of edits) {
      const input = this.#inputAt(family, column);
      const { text, state } = this.model.figure(this.model.rows[family], column);
      if (input) Object.assign(input, { value: text, className: state });
    }
  }

  async show(model) {
    const [typing, isWider] = [this.#typing, model.digits > this.model.digits];
    this.model = model;
    if (typing) typing.input.isReplaced = true;
    if (!this.grid) this.#build();
    else {
      await this.built;
      const scrolled = this.#scrolled;
      this.#holder.scrollTo(scrolled);
      if (isWider) this.grid.setColumns(this.#columns());
      await this.grid.replaceData(model.rows);
      this.#holder.scrollTo(scrolled);
    }
    this.lastTitle.textContent = model.lastColumn;
    if (!typing || this.#resume(typing)) return;
    // The new plan's order has taken the row out of sight, or its filter out of the grid.
    this.#typing = null;
    if (typing.input.isTyped)
      model.refuse(`${typing.input.ariaLabel} moved out of sight as you typed. It was not pinned.`);
  }
}

let sheet = null;

class SheetPlace extends HTMLElement {
  connectedCallback() {
    this.sheet = sheet?.shape === shapeOf(this.model) ? sheet : new Sheet(this.Tabulator, this.model);
    sheet = this.sheet;
    this.append(sheet.element);
    sheet.show(this.model).then(this.onShown);
  }

  disconnectedCallback() {
    queueMicrotask(() => {
      if (this.sheet.element.isConnected) return;
      const { built, grid } = this.sheet;
      built.then(() => grid.destroy());
      if (sheet === this.sheet) sheet = null;
    });
  }

  show(model) {
    this.model = model;
    this.sheet.show(model);
  }

  /** For printing: every row that passes the filter. */
  asTable() {
    const { periods, lastColumn, figure, format } = this.model;
    const cells = (row) => [
      row.name,
      ...periods.map((_, at) => figure(row, at)).map(({ text, state }) => h(`span.${state}`, text)),
      h("b", format(row, row.last)),
    ];
    const columns = ["Family", ...periods.map(period), lastColumn];
    return table("Families", columns, this.sheet.grid.getData("active").map(cells)).firstChild;
  }
}
customElements.define("family-sheet", SheetPlace);

/** Give it a `model` before it is shown. */
export async function familySheet() {
  const [{ TabulatorFull }] = await loadLibrary();
  return Object.assign(h("family-sheet"), { Tabulator: TabulatorFull });
}
