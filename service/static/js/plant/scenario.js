// A plant's scenario in the form, and what saving it does to the plant's history.

import { fill, h } from "../dom.js";
import { dropDraft, finished, keptDraft, withRows } from "../editor/draft.js";
import { Editor } from "../editor/editor.js";
import { layout } from "../editor/layout.js";
import { namesOf } from "../editor/naming.js";
import { refresh } from "../navigation.js";
import { action, ask, field, notice, select } from "../parts.js";
import { period } from "../words.js";
import { saveSettings } from "./settings.js";
import { announce, tabOf } from "./unsaved.js";

const DECIDING = ["limits", "goals", "minimize", "maximize"];

/** For each name that is gone, a choice among the new ones. The one in its place is suggested. */
function renamings(before, after) {
  return ["product", "class"].flatMap((noun) => {
    const [old, now] = [namesOf(before, noun), namesOf(after, noun)];
    const [gone, fresh] = [
      old.filter((name) => !now.includes(name)),
      now.filter((name) => !old.includes(name)),
    ];
    const choices = [
      ["", "Is gone, and its history goes unused"],
      ...fresh.map((name) => [name, `Is now called ${name}`]),
    ];
    return gone.map((name, at) => {
      const likely = gone.length === fresh.length ? fresh[at] : now[old.indexOf(name)];
      return { name, control: select(choices, likely ?? "") };
    });
  });
}

function consequences({ scenario: before, carried }, after) {
  const differs = (name) => JSON.stringify(before[name]) !== JSON.stringify(after[name]);
  return [
    carried &&
      DECIDING.some(differs) &&
      `With other limits, goals or aims, runs no longer follow the accepted trial ${carried.trial}.`,
    after.start &&
      differs("start") &&
      `The opening stock and workers here will count as those at the start of ${period(after.start)}.`,
  ].filter(Boolean);
}

/** Item codes follow their family's new name, and go with a family that is gone. */
function itemsUnder(itemMap, renamed, scenario) {
  const families = namesOf(scenario, "product");
  const pairs = Object.entries(itemMap).map(([item, family]) => [item, renamed.get(family) ?? family]);
  return Object.fromEntries(pairs.filter(([, family]) => families.includes(family)));
}

async function save({ path, plant }, editor) {
  const scenario = finished(editor.scenario);
  const [names, remarks] = [renamings(plant.scenario, scenario), consequences(plant, scenario)];
  const content = [
    names.map(({ name, control }) => field(name, control)),
    remarks.map((text) => h("p", text)),
  ];
  if (names.length + remarks.length && !(await ask("Before you save", content, { confirm: "Save" }))) return;
  const renamed = new Map(names.map(({ name, control }) => [name, control.value]).filter(([, name]) => name));
  try {
    await saveSettings(path, (current) => ({
      scenario,
      renamed: Object.fromEntries(renamed),
      item_map: itemsUnder(current.item_map, renamed, scenario),
    }));
  } catch (error) {
    const own = error.faults?.filter((each) => each.pointer.startsWith("/scenario/"));
    if (!own?.length) throw error;
    editor.mark(own.map((each) => ({ ...each, pointer: each.pointer.slice("/scenario".length) })));
    return;
  }
  dropDraft(tabOf(path, "scenario"));
  announce(notice("good", h("p", "The scenario is saved. It counts from the next run.")));
  refresh();
  scrollTo(0, 0);
}

export function scenarioTab(shown) {
  const { path, plant, signal } = shown;
  const at = tabOf(path, "scenario");
  // The form keeps its draft under the address that it is opened at.
  history.replaceState(null, "", at);
  const editor = new Editor(withRows(keptDraft(at) ?? structuredClone(plant.scenario)), signal);
  const forecast = { button: h("a.button", { href: tabOf(path, "forecasts") }, "Go to the forecasts") };
  const discard = async () => {
    if (!(await ask("Discard your changes to the scenario?", null, { confirm: "Discard them" }))) return;
    dropDraft(at);
    refresh();
  };
  fill(editor.element, layout(editor, forecast));
  editor.draw();
  const first = period(plant.scenario.start);
  return [
    notice(
      "plain",
      h(
        "p",
        `This is the plant as it began in ${first}. Forecasts take the place of its demand, and actuals that of its opening stock and workers.`,
      ),
    ),
    editor.summary,
    editor.element,
    h(
      "div.actions.footer",
      editor.status,
      action("Discard changes", discard),
      action("Save the scenario", () => save(shown, editor), { kind: "primary" }),
    ),
  ];
}
