// Named what-ifs: changes by percent or amount, over chosen families and periods.

import { catalogue } from "../catalogue.js";
import { fill, h } from "../dom.js";
import { plainly } from "../faults.js";
import { refresh } from "../navigation.js";
import { readNumber } from "../numbers.js";
import { action, busyWith, card, field, notice, select } from "../parts.js";
import { labelOf, periodsOf, stepsOf } from "../scenario.js";
import { hasEnded } from "../waiting.js";
import { period } from "../words.js";
import { draftOf } from "./drafts.js";
import { updateHistory } from "./history.js";
import { groupBy, hasValue, kindOf, levelsOf, placesOf } from "./places.js";
import { sideBySide } from "./side-by-side.js";
import { addTrial, keepGoalsChoice, originOf } from "./trials.js";

const MOST_BESIDE = 5;
const MOST_WITHOUT_SEARCH = 12;
const UNCHANGING = /^\/(options|rules)\//;

/** `only` lists the pointers of the chosen owners; null is all of them. */
const newChange = () => ({
  field: "/products/*/demand",
  only: null,
  first: 0,
  last: null,
  by: "",
  unit: "percent",
});
const fieldOf = (change) => catalogue.fields.find(({ path }) => path === change.field);
const givenPlaces = (scenario, each) => placesOf(scenario, each).filter(hasValue);

function fieldChoice(scenario, change, onChoice) {
  const isNumeric = ({ kind, path }) => ["number", "numbers", "map"].includes(kind) && !UNCHANGING.test(path);
  const fields = catalogue.fields.filter((each) => isNumeric(each) && givenPlaces(scenario, each).length);
  const holderOf = ({ path }) => path.replace(/(\/\*)?\/\w+$/, "");
  const group = (members) =>
    h(
      "optgroup",
      { label: catalogue.fields.find(({ path }) => path === holderOf(members[0]))?.label ?? "Plant" },
      members.map(({ path, label }) => h("option", { value: path, selected: path === change.field }, label)),
    );
  return h(
    "select",
    { onchange: (event) => onChoice(event.target.value) },
    groupBy(fields, holderOf).map(group),
  );
}

function ownerChoice(scenario, change, save) {
  const places = givenPlaces(scenario, fieldOf(change));
  if (places.length < 2) return null;
  const boxes = places.map(({ path }) =>
    h("input", { type: "checkbox", checked: change.only?.includes(path) }),
  );
  const labels = places.map(({ owner }, at) => h("label.check", boxes[at], owner));
  const all = h("input", { type: "checkbox", checked: !change.only });
  const onchange = ({ target }) => {
    if (target === all) for (const box of boxes) box.checked = false;
    const only = places.filter((_, at) => boxes[at].checked).map(({ path }) => path);
    change.only = only.length ? only : null;
    all.checked = !change.only;
    save();
  };
  const oninput = ({ target }) => {
    const words = target.value.trim().toLowerCase();
    labels.forEach(
      (label, at) => (label.hidden = !boxes[at].checked && !label.textContent.toLowerCase().includes(words)),
    );
  };
  return h(
    "fieldset.choices",
    { onchange },
    h("legend", "For"),
    places.length > MOST_WITHOUT_SEARCH &&
      h("input", { type: "search", "aria-label": "Find", placeholder: "Find", oninput }),
    h("label.check", all, `All ${kindOf(fieldOf(change))}`),
    labels,
  );
}

function changeForm(scenario, change, title, { save, redraw, remove }) {
  const [periods, chosen] = [periodsOf(scenario).map((label, at) => [at, period(label)]), fieldOf(change)];
  const keep = (name) => (value) => {
    change[name] = value;
    save();
  };
  const pick = (path) => {
    const wasOf = kindOf(chosen);
    const only = change.only?.map((each) => each.replace(/\w+$/, stepsOf(path).at(-1)));
    Object.assign(change, { field: path, only: null });
    const places = givenPlaces(scenario, fieldOf(change));
    if (
      kindOf(fieldOf(change)) === wasOf &&
      only?.every((each) => places.some((place) => place.path === each))
    )
      change.only = only;
    redraw();
  };
  const by = h("input.number", {
    value: change.by,
    placeholder: "+10 or −5",
    autocomplete: "off",
    oninput: () => keep("by")(by.value),
  });
  const units = [
    ["percent", "percent"],
    ["amount", { share: "percentage points", factor: "amount" }[chosen.unit] ?? chosen.unit],
  ];
  return h(
    "fieldset.change",
    h("legend", title),
    h(
      "div.filters",
      field("What changes", fieldChoice(scenario, change, pick)),
      field("By", by),
      field("In", select(units, change.unit, keep("unit"))),
      isDated(chosen) && [
        field("From", select(periods, change.first, keep("first"))),
        field("To", select(periods, change.last ?? periods.length - 1, keep("last"))),
      ],
      remove && action("Remove", remove, { "aria-label": `Remove ${title.toLowerCase()}` }),
    ),
    ownerChoice(scenario, change, save),
  );
}

const isDated = ({ per_period: perPeriod, kind }) => perPeriod && kind !== "map";

/** The pointers that a change is to. Periods that have no value are left as they are. */
function pointersOf(scenario, change) {
  const [chosen, count] = [fieldOf(change), periodsOf(scenario).length];
  const [first, last] = [Number(change.first), Number(change.last ?? count - 1)];
  if (!isDated(chosen) || last - first + 1 === count) return change.only ?? [chosen.path];
  if (last < first) throw new Error("its last period is before its first");
  const periodsWithValues = (path) =>
    levelsOf(scenario, path).flatMap((level, at) =>
      level !== null && at >= first && at <= last ? [at] : [],
    );
  const paths = change.only ?? givenPlaces(scenario, chosen).map(({ path }) => path);
  const ofPath = (path) => periodsWithValues(path).map((at) => `${change.only ? path : chosen.path}/${at}`);
  const pointers = [...new Set(paths.flatMap(ofPath))];
  if (!pointers.length) throw new Error(`${chosen.label.toLowerCase()} has no value in those periods`);
  return pointers;
}

function requestOf(scenario, changes) {
  const [scale, add] = [{}, {}];
  changes.forEach((change, at) => {
    try {
      const size = readNumber(change.by.trim().replace(/^\+/, "").replace(/\s*%$/, ""));
      const isPercent = change.unit === "percent";
      if (typeof size !== "number" || !size) throw new Error("say by how much, such as 10 or −5");
      if (!isPercent && change.by.includes("%")) throw new Error("choose “percent”, or leave out the % sign");
      if (isPercent && size < -100) throw new Error("nothing can fall by more than 100%");
      for (const path of pointersOf(scenario, change)) {
        if (isPercent) scale[path] = (scale[path] ?? 1) * Number((1 + size / 100).toPrecision(12));
        else add[path] = (add[path] ?? 0) + (fieldOf(change).unit === "share" ? size / 100 : size);
      }
    } catch (error) {
      throw new Error(`Change ${at + 1}: ${error.message}.`);
    }
  });
  return { scale, add };
}

/** The service names the value that went wrong before saying what is wrong with it. */
function refusalInWords(scenario, { faults, message }) {
  const told = ({ pointer, detail }) => {
    const [, place = stepsOf(pointer)[1], what] = detail.match(/^(?:(\/\S+): )?(.*)$/s);
    return (place ? `${labelOf(scenario, place)}: ` : "") + plainly(what);
  };
  return faults?.length ? faults.slice(0, 3).map(told).join(" ") : message;
}

function whatIfForm(shown) {
  const { scenario, trial } = shown;
  const { values, save, drop } = draftOf(shown, "what-if");
  const changes = (values.changes ??= [newChange()]);
  const list = h("div.stack");
  const redraw = () => {
    const focused = [...list.querySelectorAll("select")].indexOf(document.activeElement);
    const remove = (at) => changes.length > 1 && (() => (changes.splice(at, 1), redraw()));
    fill(
      list,
      changes.map((change, at) =>
        changeForm(scenario, change, `Change ${at + 1}`, { save, redraw, remove: remove(at) }),
      ),
    );
    list.querySelectorAll("select")[focused]?.focus();
    save();
  };
  const keep = (key) => (value) => ((values[key] = value), save());
  const name = h("input", {
    required: true,
    maxlength: 200,
    placeholder: "A strong summer",
    value: values.name,
    oninput: () => keep("name")(name.value),
  });
  const goals = keepGoalsChoice(draftOf(shown, "choices"));
  const submit = h("button.primary", "Try this what-if");
  const send = async () => {
    const request = {
      name: name.value.trim() || "What if",
      ...requestOf(scenario, changes),
      rebase: !goals.box.checked,
    };
    await addTrial(shown, request).catch((error) => {
      throw new Error(refusalInWords(scenario, error));
    });
    drop();
    refresh();
  };
  redraw();
  return card(
    "What if?",
    `Starts from trial ${trial.number}${trial.name ? `, ${trial.name}` : ""}. Percentages are applied before amounts.`,
    h(
      "form.stack",
      { onsubmit: (event) => (event.preventDefault(), busyWith(submit, send)) },
      h("div.filters.what-if-name", field("Name of the what-if", name)),
      list,
      h(
        "div.actions",
        action("Add another change", () => (changes.push(newChange()), redraw()), { kind: "small" }),
      ),
      h("div.toolbar", goals.element, h("div.actions", submit)),
    ),
  );
}

export function whatIfs(shown) {
  const { study, trial } = shown;
  // A what-if is planned afresh, so it is measured against the best plan, not against a trade made from that.
  const base = originOf(study, trial);
  const named = study.trials.filter((each) => each !== base && (each.name || each === trial));
  const beside = h("div");
  if (named.every((each) => each === trial)) return whatIfForm(shown);
  const show = async () => {
    fill(
      beside,
      await sideBySide(shown, [base, ...named.slice(-MOST_BESIDE)], (panel) => fill(beside, panel)),
    );
    if (!named.every(hasEnded)) await updateHistory(shown);
  };
  show().catch((error) => fill(beside, notice("bad", error.message)));
  const which =
    named.length > MOST_BESIDE ? `These are the last ${MOST_BESIDE}; choose others under Compare. ` : "";
  return [
    whatIfForm(shown),
    card(
      "Side by side",
      `${which}Changes are against trial ${base.number}. Open one to see its plan.`,
      beside,
    ),
  ];
}
