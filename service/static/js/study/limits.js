// Demand and every limit by period, beside what the plan uses of it.

import { catalogue, unitOf } from "../catalogue.js";
import { fill, h } from "../dom.js";
import { amountText, grid } from "../grid.js";
import { go, hereWith, refresh } from "../navigation.js";
import { action, card, field, firstFew, notice, select, withUnit } from "../parts.js";
import { labelOf, periodsOf, valueAt } from "../scenario.js";
import { capital, counted, fine, number, period, shortPeriods } from "../words.js";
import { draftInput, draftOf, note } from "./drafts.js";
import { pasted } from "./pasting.js";
import { groupBy, hasValue, kindOf, levelsOf, partsOf, placesInWords, placesOf } from "./places.js";
import { keepGoalsChoice, tryTrial } from "./trials.js";
import { usesOf } from "./uses.js";

const DEMAND = "/products/*/demand";
const ROWS_AT_ONCE = 30;

/** Each row has a cell {path, level} for each period; a limit on the horizon as a whole has only the last. */
function rowsOf(scenario, places) {
  const last = periodsOf(scenario).length - 1;
  return places.map((place) => ({
    ...place,
    cells: place.field.per_period
      ? levelsOf(scenario, place.path).map((level, at) => ({ path: `${place.path}/${at}`, level }))
      : [...Array(last).fill(null), { path: place.path, level: valueAt(scenario, place.path) }],
  }));
}

function chosenPlaces(scenario, fields, draft, { limit, family }) {
  const chosen = fields.find(({ path }) => path === limit);
  const drafted = new Set(Object.keys(draft.values).map((path) => partsOf(path).whole));
  const isInUse = (place) => hasValue(place) || place.path.startsWith("/limits/") || drafted.has(place.path);
  const isOfFamily = (place) =>
    !scenario.products[family] || (place.family ?? Number(family)) === Number(family);
  const places = (chosen ? [chosen] : fields)
    .flatMap((each) => placesOf(scenario, each))
    .filter((place) => isOfFamily(place) && (chosen || isInUse(place)));
  // The few limits of the whole plant must not be buried under hundreds of families.
  const rank = (place) => Number(place.family !== undefined);
  return scenario.products.length > ROWS_AT_ONCE / 2 && !scenario.products[family]
    ? places.sort((a, b) => rank(a) - rank(b))
    : places;
}

function filters(scenario, fields, query) {
  const wording = (each) =>
    each.path.includes("*") ? `${each.label} (${kindOf(each)})` : labelOf(scenario, each.path);
  const choice = (label, name, choices) =>
    field(
      label,
      select(choices, query[name] ?? "", (value) => go(hereWith({ [name]: value })), { id: name }),
    );
  const { products } = scenario;
  return h(
    "div.filters",
    choice("Show", "limit", [
      ["", "Demand and the limits in use"],
      ...fields.map((each) => [each.path, wording(each)]),
    ]),
    products.length > 1 &&
      choice("Product family", "family", [
        ["", `All ${number(products.length)} families`],
        ...products.map(({ name }, at) => [at, name]),
      ]),
  );
}

function rowElement({ scenario, job }, draft, onEdit, row) {
  const uses = usesOf(job.result, row.path);
  const cell = (each, at) => {
    if (!each) return h("td");
    const [{ path, level }, use] = [each, uses?.[at]];
    const isReached = use != null && level !== null && Math.abs(use - level) <= 1e-6 * Math.max(1, level);
    const input = draftInput(draft, path, level, onEdit, {
      "aria-label": labelOf(scenario, path),
      placeholder: "none",
      unit: row.field.unit,
      format: (value) => amountText(value, row.field.unit, value < 1 ? 4 : 2),
    });
    const used = use != null && h("small", isReached ? "reached" : `plan ${number(use, use < 100 ? 1 : 0)}`);
    return h(isReached ? "td.reached" : "td", input, used);
  };
  return h(
    "tr",
    h("th", { scope: "row" }, withUnit(labelOf(scenario, row.path), unitOf(row.field))),
    row.cells.map(cell),
  );
}

/** Every change that would be tried, also those in rows that are not on show. */
function changesList(scenario, draft) {
  const shownValue = (value) =>
    value === null ? "none" : typeof value === "number" ? fine(value) : `“${value}”`;
  const line = (paths) => {
    const what = capital(placesInWords(scenario, paths));
    const [before, after] = [valueAt(scenario, paths[0]), draft.values[paths[0]]].map(shownValue);
    return h(
      "li",
      h("span", `${what}: ${paths.length > 1 ? counted(paths.length, "value") : `${before} to ${after}`}`),
      action("Discard", () => (draft.drop(paths), refresh()), {
        kind: "small",
        "aria-label": `Discard: ${what}`,
      }),
    );
  };
  const groups = groupBy(Object.keys(draft.values), (path) => partsOf(path).whole);
  return groups.length > 0 && firstFew(groups, (few) => h("ul.offers.drafted", few.map(line)));
}

export function limitsCard(shown, query) {
  const { scenario } = shown;
  const [draft, periods] = [draftOf(shown, "limits"), periodsOf(scenario)];
  const goals = keepGoalsChoice(draftOf(shown, "choices"));
  const fields = catalogue.fields.filter(
    (each) => (each.lever || each.path === DEMAND) && placesOf(scenario, each).length,
  );
  const rows = rowsOf(scenario, chosenPlaces(scenario, fields, draft, query));
  const [sheet, report, changes, count] = [h("div.limits"), h("div"), h("div"), h("b", { role: "status" })];
  const send = () => tryTrial(shown, { set: draft.values, rebase: !goals.box.checked }, sheet, draft);
  const submit = action("Try these changes", send, { kind: "primary" });
  const update = () => {
    const size = Object.keys(draft.values).length;
    submit.disabled = !size;
    count.textContent = size ? `${counted(size, "change")} to try` : "";
    fill(changes, changesList(scenario, draft));
  };
  const paste = (cells, top, left) => {
    const corner = document.activeElement.dataset.pointer;
    const { edits, refusal } = pasted(
      cells,
      rows,
      top,
      rows[top].field.per_period ? left : periods.length - 1,
      periods,
    );
    for (const { path, level, value } of edits) note(draft, path, level, value);
    draft.save();
    fill(report, refusal && notice("bad", h("b", "Nothing was pasted"), h("p", refusal)));
    draw(Math.max(sheet.querySelectorAll("tbody th").length, top + cells.length));
    sheet.querySelector(`[data-pointer="${CSS.escape(corner)}"]`).focus();
  };
  const columns = [
    "Limit",
    ...shortPeriods(periods).map(([part, year], at) =>
      scenario.start ? [year && h("small", year), part] : period(periods[at]),
    ),
  ];
  const draw = (atOnce) => {
    const gridOf = (few) =>
      grid(
        "Limits by period",
        columns,
        few.map((row) => rowElement(shown, draft, update, row)),
        paste,
      );
    fill(sheet, firstFew(rows, gridOf, Math.max(ROWS_AT_ONCE, atOnce)));
    update();
  };
  draw(0);
  return card(
    "Demand and limits in each period",
    "Type or paste over any cell. A blank is no limit, and 0 closes the option. Changes are kept until you try or discard them.",
    filters(scenario, fields, query),
    sheet,
    changes,
    h("div.stack.pending", report, h("div.toolbar", goals.element, h("div.actions", count, submit))),
  );
}
