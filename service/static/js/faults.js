// Puts each of the service's complaints beside the field whose JSON Pointer it names.

import { h, newId } from "./dom.js";
import { percent, sentence } from "./words.js";

// The page shows shares as percentages.
const NO_SHARE = /^expected a number from ([\d.]+) to (below )?1, got ([\d.]+)(;|$)/;
const isBlank = (detail) => /(^|: )missing;|got (null|'')$/.test(detail);

export function plainly(detail) {
  if (isBlank(detail)) return "This needs a value.";
  const [, least, below, given] = detail.match(NO_SHARE) ?? [];
  if (given) return `Expected ${percent(+least)} to ${below ?? ""}100%, got ${percent(+given)}.`;
  return sentence(
    detail.replace(" to 1e+15", " up").replace(" such as 1200.5, with no separator or unit", ""),
  );
}

function controlFor(root, path) {
  for (let prefix = path; prefix; prefix = prefix.slice(0, prefix.lastIndexOf("/"))) {
    const found = root.querySelector(`[data-pointer="${CSS.escape(prefix)}"]`);
    if (found) return found;
  }
  return null;
}

export function clearFault(control) {
  document.getElementById(control.getAttribute("aria-describedby"))?.remove();
  control.removeAttribute("aria-describedby");
  control.ariaInvalid = null;
}

/** Returns the faults that no field on the screen stands for. */
export function showFaults(root, faults) {
  root.querySelectorAll("[aria-invalid]").forEach(clearFault);
  const blanksByRow = new Map();
  return faults.filter(({ pointer, detail }) => {
    const control = controlFor(root, pointer);
    if (!control || control.ariaInvalid) return !control;
    const row = control.closest("tr");
    const shared = isBlank(detail) ? blanksByRow.get(row) : null;
    const id = shared?.parentElement.parentElement.id ?? newId();
    control.ariaInvalid = "true";
    control.setAttribute("aria-describedby", id);
    if (shared) {
      shared.textContent = "Each marked cell needs a value.";
    } else if (row) {
      let last = row;
      while (last.nextElementSibling?.matches(".fault-row")) last = last.nextElementSibling;
      const message = h("span.fault", `${control.ariaLabel}: ${plainly(detail)}`);
      if (isBlank(detail)) blanksByRow.set(row, message);
      last.after(h("tr.fault-row", { id }, h("td", { colspan: row.cells.length }, message)));
    } else {
      (control.closest(".field") ?? control.parentElement).append(h("p.fault", { id }, plainly(detail)));
    }
    return false;
  });
}

export const focusFirstFault = (root) => root.querySelector("[aria-invalid]")?.focus();
