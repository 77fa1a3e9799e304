// Any period's limit, beside what the plan uses of it.

import { fieldAt, unitOf } from "../catalogue.js";
import { h } from "../dom.js";
import { grid, numberInput } from "../grid.js";
import { readNumber, usesDecimalComma } from "../numbers.js";
import { action, card, withUnit } from "../parts.js";
import { staffFigures, sum } from "../plan/figures.js";
import { familyChoice } from "../plan/glance.js";
import { byPeriod, labelOf, periodsOf, valueAt } from "../scenario.js";
import { number, period } from "../words.js";
import { tryTrial } from "./trials.js";

function limitRows(scenario, result, family) {
  const plan = result?.plan;
  const [staff, goods, own] = [
    plan ? staffFigures(result) : {},
    plan?.products[family] ?? {},
    `/products/${family}`,
  ];
  // A result that an earlier release stored has no resources.
  const useOf = ({ usage }, index) =>
    plan?.resources?.[index]?.used ??
    (plan && result.periods.map((_, at) =>
      sum(
        plan.products.map((each) =>
          Object.hasOwn(usage ?? {}, each.name) ? usage[each.name] * each.produced[at] : 0,
        ),
      ),
    ));
  const ofPeople = [
    ["/limits/hire", staff.hired],
    ["/limits/fire", staff.fired],
    ["/limits/idle", staff.idle],
    ["/limits/overtime", staff.overtime],
    ["/limits/workforce_min", staff.workers],
    ["/limits/workforce_max", staff.workers],
  ];
  return [
    ...(scenario.workforce ? ofPeople : []),
    ...(scenario.resources ?? []).map((each, at) => [`/resources/${at}/capacity`, useOf(each, at)]),
    [`${own}/inventory_min`, goods.inventory],
    [`${own}/inventory_max`, goods.inventory],
    ...(scenario.products[family].subcontract_cost == null
      ? []
      : [[`${own}/subcontract_max`, goods.subcontracted]]),
    ...(scenario.products[family].demand ? [[`${own}/demand`]] : []),
  ];
}

export function limitsCard(shown, chosenFamily) {
  const { scenario, job } = shown;
  const family = scenario.products[chosenFamily] ? Number(chosenFamily) : 0;
  const [periods, set, afresh] = [periodsOf(scenario), {}, h("input", { type: "checkbox" })];
  const submit = action("Try these limits", () => tryTrial(shown, { set, rebase: afresh.checked }, sheet), {
    kind: "primary",
    disabled: true,
  });
  const cell = (path, level, use) => {
    const edited = (value) => {
      if (value === level) delete set[path];
      else set[path] = value;
      submit.disabled = !Object.keys(set).length;
      if (path.includes("/demand/")) afresh.checked = true;
    };
    const isReached = use != null && level !== null && Math.abs(use - level) <= 1e-6 * Math.max(1, level);
    const input = numberInput(path, level, edited, {
      "aria-label": labelOf(scenario, path),
      placeholder: "none",
      format: number,
    });
    return h(
      isReached ? "td.reached" : "td",
      input,
      use != null && h("small", isReached ? "reached" : `plan ${number(use, 1)}`),
    );
  };
  const rows = limitRows(scenario, job.result, family).map(([path, uses]) =>
    h(
      "tr",
      h("th", { scope: "row" }, withUnit(labelOf(scenario, path), unitOf(fieldAt(path)))),
      byPeriod(valueAt(scenario, path), periods).map((level, at) => cell(`${path}/${at}`, level, uses?.[at])),
    ),
  );
  const paste = (cells, top, left) => {
    const comma = usesDecimalComma(cells.flat());
    cells.forEach((line, down) =>
      line.forEach((text, right) => {
        const [input, value] = [
          rows[top + down]?.querySelectorAll("input")[left + right],
          readNumber(text, comma),
        ];
        if (!input) return;
        input.value = typeof value === "number" ? number(value, 10) : text;
        input.dispatchEvent(new Event("input"));
      }),
    );
  };
  const sheet = grid("Limits by period", ["Limit", ...periods.map(period)], rows, paste);
  return card(
    "Limits in each period",
    "Type or paste over any cell. A blank is no limit, and 0 closes the option.",
    familyChoice(scenario, family, false),
    sheet,
    h(
      "div.toolbar",
      h("label.check", afresh, "Start afresh: drop the goals so far, and find the cheapest plan"),
      h("div.actions", submit),
    ),
  );
}
