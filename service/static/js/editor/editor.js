// The state of the form: the draft, which rows and columns are in view, the faults, and one step of undo.

import { fill, h } from "../dom.js";
import { plainly, showFaults } from "../faults.js";
import { notice } from "../parts.js";
import { labelOf, periodsOf } from "../scenario.js";
import { counted, listed } from "../words.js";
import { followCalendar } from "./calendar.js";
import { smallButton } from "./controls.js";
import { keepDraft, storeDrafts } from "./draft.js";
import { read, write } from "./places.js";

const MOST_LISTED = 10;
const STORE_AFTER_MS = 400;
const isWithin = (inner, outer) => `${inner}/`.startsWith(`${outer}/`);
const at = (path) => `[data-pointer="${CSS.escape(path)}"]`;

export class Editor {
  /** The first row in view, by list. */
  pages = {};
  /** The rare columns in view. */
  opened = new Set();
  /** The pointer that is being brought into view, while that is drawn. */
  sought = null;
  element = h("div.stack.form");
  summary = h("div");
  status = h("div.status", { role: "status" });
  #slots = new Map();
  #faults = [];
  #address = location.hash;
  #storing = null;
  #isStored = true;

  constructor(scenario, signal) {
    this.scenario = scenario;
    const guard = (event) => {
      if (this.#storing) this.#store();
      if (!this.#isStored) event.preventDefault();
    };
    addEventListener("beforeunload", guard, { signal });
  }

  get periods() {
    return periodsOf(this.scenario);
  }

  read = (path) => read(this.scenario, path);
  isAtFault = (path) => this.#faults.some(({ pointer }) => isWithin(pointer, path));

  /** A part of the form, which `draw(editor)` fills each time. */
  slot(draw) {
    const element = h("div.stack");
    this.#slots.set(element, draw);
    return element;
  }

  set(path, value) {
    write(this.scenario, path, value);
    this.touched(path);
  }

  /** After any edit. Faults at `path` or within it are settled, and so is one at the `whole` that holds it. */
  touched(path, whole) {
    const parted = followCalendar(this.scenario);
    if (parted.length) {
      this.remark(`No longer following the calendar: ${listed(parted)}.`);
      this.drawAllBut(document.activeElement);
    }
    keepDraft(this.#address, this.scenario);
    clearTimeout(this.#storing);
    this.#storing = setTimeout(() => this.#store(), STORE_AFTER_MS);
    // Undoing would take this edit back too.
    this.status.querySelector("button")?.remove();
    if (!path || !this.#faults.length) return;
    this.#faults = this.#faults.filter(({ pointer }) => !isWithin(pointer, path) && pointer !== whole);
    this.#showFaults();
  }

  #store() {
    this.#storing = null;
    this.#isStored = storeDrafts();
  }

  /** An edit of many places at once. If `work` returns a remark, that is shown with the offer to undo. */
  change(work) {
    const before = structuredClone(this.scenario);
    const remark = work(this.scenario);
    const undo = () => this.change(() => void (this.scenario = before));
    // Rows may have moved, so the faults' pointers no longer hold.
    this.#faults = [];
    this.touched();
    this.remark(remark, remark && smallButton("Undo", undo));
    this.draw();
  }

  remark(text, ...buttons) {
    fill(this.status, text && h("p", text), buttons);
  }

  draw() {
    this.drawAllBut(null);
  }

  /** While something is typed, the part that it is typed in stays as it is. */
  drawAllBut(control) {
    const focused = document.activeElement;
    const selector = focused.dataset.pointer ? at(focused.dataset.pointer) : focused.id && `#${focused.id}`;
    for (const [element, draw] of this.#slots) {
      if (!element.contains(control)) fill(element, draw(this));
    }
    this.#showFaults();
    if (selector && !focused.isConnected)
      this.element.querySelector(selector)?.focus({ preventScroll: true });
  }

  /** Turns to the page that has the place, and puts the cursor there. */
  focus(path) {
    this.sought = path;
    this.draw();
    this.sought = null;
    const control = this.element.querySelector(at(path)) ?? this.element.querySelector("[aria-invalid]");
    control?.focus();
    control?.select?.();
  }

  /** With `staysAtTop`, what is said above the form is not scrolled out of sight. */
  mark(faults, staysAtTop = false) {
    this.#faults = faults;
    scrollTo(0, 0);
    if (staysAtTop) this.draw();
    else if (faults.length) this.focus(faults[0].pointer);
  }

  #faultElsewhere({ pointer, detail }) {
    const isStray = /^(unknown field|expected this key|expected the name of)/.test(detail);
    const leaveOut = () => {
      this.set(pointer, null);
      this.draw();
    };
    return h(
      "p",
      pointer && `${isStray ? pointer : labelOf(this.scenario, pointer)}: `,
      `${plainly(detail)} `,
      pointer &&
        (isStray ? smallButton("Leave it out", leaveOut) : smallButton("Show", () => this.focus(pointer))),
    );
  }

  #showFaults() {
    const [count, unplaced] = [this.#faults.length, showFaults(this.element, this.#faults)];
    const title = h("b", `${counted(count, "value needs", "values need")} correcting`);
    const placed = this.#faults.find((fault) => !unplaced.includes(fault));
    const first = smallButton("Go to the first", () => this.focus(placed.pointer));
    const others = unplaced.slice(0, MOST_LISTED).map((fault) => this.#faultElsewhere(fault));
    fill(this.summary, count > 0 && notice("bad", title, others, count > unplaced.length && h("p", first)));
  }
}
