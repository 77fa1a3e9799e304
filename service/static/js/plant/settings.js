// How a plant is planned from run to run: frozen periods, policies, its schedule and its item codes.

import { get, put, Refusal } from "../api.js";
import { fill, h } from "../dom.js";
import { clearFault, focusFirstFault, plainly, showFaults } from "../faults.js";
import { numberInput } from "../grid.js";
import { refresh } from "../navigation.js";
import { action, card, field, notice, select } from "../parts.js";
import { SCHEDULES } from "./following.js";
import { announce, forget, keep, keptAt, tabOf } from "./unsaved.js";

const COUNTS = {
  frozen: ["Frozen periods", "At the start of each run, these keep the hires and layoffs already planned"],
  overtime_before_hiring: ["Overtime before hiring", "Periods of overtime in a row before anyone is hired"],
  idle_before_firing: [
    "Idle time before layoffs",
    "Periods in a row with a worker idle before anyone is let go",
  ],
};
const SETTINGS = ["scenario", "schedule", "learn_error", "item_map", ...Object.keys(COUNTS)];

/** A PUT replaces everything, so the rest is taken from the plant as it is now. */
export async function saveSettings(path, changesTo) {
  const plant = await get(path);
  const settings = Object.fromEntries(SETTINGS.map((name) => [name, plant[name]]));
  const { warnings } = await put(path, { ...settings, ...changesTo(plant) });
  return warnings;
}

function scheduleFields({ schedule, scenario }) {
  const [usual, inWords] = SCHEDULES[scenario.bucket ?? "month"];
  const choices = [
    ["", "Only when I ask"],
    [usual, inWords],
    ["own", "At other times…"],
  ];
  const ownZone = Intl.DateTimeFormat().resolvedOptions().timeZone;
  const cron = h("input", { value: schedule?.cron ?? usual, "data-pointer": "/schedule/cron" });
  const zone = h("input", { value: schedule?.timezone ?? ownZone, "data-pointer": "/schedule/timezone" });
  let lead = schedule?.lead ?? 1;
  const leads = numberInput("/schedule/lead", lead, (value) => (lead = value ?? 1), {
    unit: "periods",
    placeholder: 1,
  });
  const own = field("Times", cron, "As cron: minute, hour, day, month and weekday");
  const others = [
    field("Time zone", zone, "Such as Europe/London"),
    field("Periods ahead", leads, "1 plans from the next period"),
  ];
  const draw = () => {
    own.hidden = when.value !== "own";
    for (const each of others) each.hidden = !when.value;
  };
  const when = select(choices, schedule ? (schedule.cron === usual ? usual : "own") : "", draw);
  draw();
  const value = () =>
    when.value
      ? { cron: when.value === "own" ? cron.value.trim() : usual, timezone: zone.value.trim(), lead }
      : null;
  return { element: h("div.fields", field("Plan again", when), own, others), value };
}

/** Two columns from a spreadsheet, or lines such as "P-100 = Pumps". */
function itemMapIn(text) {
  const map = new Map();
  const refuse = (detail) => new Refusal(422, detail, [{ pointer: "/item_map", detail }]);
  for (const [at, line] of text.split("\n").entries()) {
    if (!line.trim()) continue;
    const [item, family, ...more] = line
      .trim()
      .split(line.trim().includes("\t") ? "\t" : "=")
      .map((each) => each.trim());
    if (!item || !family || more.length)
      throw refuse(`line ${at + 1} needs an item code and a family, such as P-100 = Pumps`);
    if (map.has(item) && map.get(item) !== family)
      throw refuse(`line ${at + 1} gives ${item} a second family`);
    map.set(item, family);
  }
  return Object.fromEntries(map);
}

function settingsForm({ path, plant }) {
  const [at, changes, outcome, schedule] = [tabOf(path, "settings"), {}, h("div"), scheduleFields(plant)];
  const count = ([name, [label, hint]]) => {
    const onValue = (value) => (changes[name] = value ?? 0);
    return field(
      label,
      numberInput(`/${name}`, plant[name], onValue, { unit: "periods", placeholder: 0 }),
      hint,
    );
  };
  const learns = h("input", {
    type: "checkbox",
    checked: plant.learn_error,
    onchange: () => (changes.learn_error = learns.checked),
  });
  const lines = Object.entries(plant.item_map).map((pair) =>
    pair.join(pair.join().includes("=") ? "\t" : " = "),
  );
  const items = h(
    "textarea.items",
    { rows: 6, spellcheck: "false", "data-pointer": "/item_map" },
    lines.join("\n"),
  );
  const finish = () => {
    forget(at);
    refresh();
  };
  const save = async () => {
    try {
      const map = items.value !== items.defaultValue && { item_map: itemMapIn(items.value) };
      await saveSettings(path, () => ({ ...changes, ...map, schedule: schedule.value() }));
    } catch (error) {
      if (error.status !== 422) throw error;
      fill(
        outcome,
        notice(
          "bad",
          h("b", "Not saved"),
          showFaults(form, error.faults).map((each) => h("p", plainly(each.detail))),
        ),
      );
      return focusFirstFault(form);
    }
    announce(notice("good", h("p", "The settings are saved. They count from the next run.")));
    return finish();
  };
  const oninput = ({ target }) => {
    clearFault(target);
    keep(at, "changes to the settings", form);
  };
  const form = h(
    "div.stack",
    { oninput },
    outcome,
    card(
      "From run to run",
      null,
      h("div.fields", Object.entries(COUNTS).map(count)),
      h(
        "label.check",
        learns,
        "Set safety stock from the plant's own forecast errors, once six periods have actual demand",
      ),
    ),
    card("Schedule", null, schedule.element),
    card(
      "Item codes",
      "For forecasts that come by item. Paste two columns from a spreadsheet, or type lines such as P-100 = Pumps.",
      field("Each item and its family", items),
    ),
    h(
      "div.actions.footer",
      action("Discard changes", finish),
      action("Save the settings", save, { kind: "primary" }),
    ),
  );
  return form;
}

export const settingsTab = (shown) => keptAt(tabOf(shown.path, "settings")) ?? settingsForm(shown);
