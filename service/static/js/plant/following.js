// Making a scenario into a plant that is planned period after period.

import { get, post, put } from "../api.js";
import { h } from "../dom.js";
import { plainly } from "../faults.js";
import { go } from "../navigation.js";
import { busyWith, field, select } from "../parts.js";

export const SCHEDULES = {
  month: ["0 6 25 * *", "On the 25th of each month, at 06:00"],
  week: ["0 6 * * 5", "Each Friday, at 06:00"],
  quarter: ["0 6 25 3,6,9,12 *", "On the 25th of each quarter's last month, at 06:00"],
};

export function scheduleInWords({ cron, timezone }) {
  const [, words = `Schedule “${cron}”`] = Object.values(SCHEDULES).find(([each]) => each === cron) ?? [];
  return `${words}, ${timezone}`;
}

/** A PUT would replace a plant of the same name without a word. */
async function isTaken(key) {
  let cursor = "";
  do {
    const page = await get(`/plants?limit=500${cursor && `&cursor=${cursor}`}`);
    if (page.items.some((plant) => plant.key === key)) return true;
    cursor = page.next_cursor;
  } while (cursor);
  return false;
}

async function follow(key, scenario, cron, afterFirstRun) {
  if (await isTaken(key)) throw new Error("There is a plant of this name already.");
  const [path, timezone] = [
    `/plants/${encodeURIComponent(key)}`,
    Intl.DateTimeFormat().resolvedOptions().timeZone,
  ];
  await put(path, { scenario: { ...scenario, name: key }, schedule: cron ? { cron, timezone } : null }).catch(
    (error) => {
      throw error.faults?.length ? new Error(plainly(error.faults[0].detail)) : error;
    },
  );
  const run = await post(`${path}/runs`, {});
  await afterFirstRun?.(run);
  go(`#${path}`);
}

export function askToFollow(scenario, afterFirstRun) {
  const key = h("input", {
    required: true,
    maxlength: 200,
    pattern: "[^\\/.][^\\/]*",
    title: "No slash, and no dot at the start",
    value: scenario.name,
  });
  const schedule = select([["", "Only when I ask"], SCHEDULES[scenario.bucket ?? "month"]], "");
  const submit = h("button.primary", "Follow");
  const onsubmit = (event) => {
    event.preventDefault();
    busyWith(submit, () =>
      follow(key.value, scenario, schedule.value, afterFirstRun).then(() => dialog.close()),
    );
  };
  const form = h(
    "form.stack",
    { onsubmit },
    h("h2", "Follow as a plant"),
    h(
      "p.muted",
      "Each run moves the horizon on, takes the latest forecast, and starts where the last plan left off.",
    ),
    field("Name of the plant", key),
    field("Plan again", schedule),
    h("div.actions", h("button", { type: "button", onclick: () => dialog.close() }, "Cancel"), submit),
  );
  const dialog = h("dialog", { "aria-label": "Follow as a plant", onclose: () => dialog.remove() }, form);
  document.body.append(dialog);
  dialog.showModal();
}
