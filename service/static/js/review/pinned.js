// The pins of a plan: which they are, what they cost, and when they leave no plan.

import { post, remove } from "../api.js";
import { fill, h } from "../dom.js";
import { action, card, firstFew, notice } from "../parts.js";
import { ended } from "../waiting.js";
import { aimOf, amount, capital, counted, fine, inSentence, percent, reworded } from "../words.js";
import { boundsAt, isPin, pinsOf, placeInWords, withEdits } from "./pins.js";
import { editsFor, jobOf, unlessGone } from "./versions.js";

export async function solved(version) {
  const [scenario, job] = (await unlessGone(Promise.all([version.scenario(), jobOf(version)]))) ?? [];
  return job?.result ? { scenario, result: job.result } : null;
}

const originOf = (version) => (version.isPinning ? originOf(version.parent) : version);
export const freed = (pins) => pins.map((pin) => ({ ...pin, value: null }));

/** Whether two plans were asked for the same, apart from their pins. */
function aimAlike(a, b) {
  const aim = ({ scenario, result }) =>
    JSON.stringify([aimOf(result), Object.entries(scenario.goals ?? {}).sort()]);
  return aim(a) === aim(b);
}

/** "total cost is 1,200.00 higher (0.2%)" */
function difference(result, other) {
  const overall = "profit" in result.criteria ? "profit" : "total_cost";
  const told = (name) => {
    const [now, before] = [result.criteria[name], other.criteria[name]];
    const size = Math.abs(now - before);
    if (size < 0.005 + 1e-9 * Math.abs(before)) return `${inSentence(name)} is the same`;
    const share = before ? ` (${percent(size / Math.abs(before))})` : "";
    return `${inSentence(name)} is ${amount(name, size)} ${now > before ? "higher" : "lower"}${share}`;
  };
  const isProven = result.status === "optimal" && other.status === "optimal";
  const doubt = isProven ? "" : ", though one of the two plans is not proven the best";
  return [...new Set([aimOf(result), overall])].map(told).join(", and ") + doubt;
}

function against(pins, result, unpinned) {
  const these = pins.length > 1 ? `these ${pins.length} pins` : "this pin";
  return unpinned.criteria
    ? h("b", `With ${these}, ${difference(result, unpinned)}.`)
    : `Without ${these} no plan was found, so there is nothing to compare with.`;
}

/** Plans once without them, and keeps only the answer. */
function costOnRequest(version, { scenario, result }, pins) {
  const place = h("span");
  const work = async () => {
    const { id } = await post("/jobs", withEdits(scenario, await editsFor(version, freed(pins))));
    const job = await ended(id, undefined, () => null);
    await remove(`/jobs/${id}`);
    if (!job.result) throw new Error(job.error ?? "Planning was cancelled.");
    fill(place, against(pins, result, job.result));
  };
  return fill(place, action("Work out what the pins cost", work, { kind: "small" }));
}

async function cost(version, now, pins) {
  const [origin, before] = version.isPinning
    ? await Promise.all([originOf(version), version.parent].map(solved))
    : [];
  const isUnpinned = origin && aimAlike(origin, now) && !pinsOf(origin.scenario).length;
  const isStep = before?.result.criteria && !(isUnpinned && !pinsOf(before.scenario).length);
  const since =
    isStep && (aimAlike(before, now) ? "since the last change" : "now that the trial's goals are set aside");
  return h(
    "p",
    pins.length > 0 &&
      (isUnpinned ? against(pins, now.result, origin.result) : costOnRequest(version, now, pins)),
    isStep && h("span.muted", ` ${capital(since)}, ${difference(now.result, before.result)}.`),
  );
}

function impossible({ status, conflict, reason }, wasPossible, undo) {
  const title =
    status !== "infeasible"
      ? "No plan was found with these pins"
      : wasPossible
        ? "That change to the pins makes the plan impossible"
        : "With these pins the plan is impossible";
  const reasons = (shown) =>
    h(
      "ul.sentences",
      shown.map(({ sentence }) => h("li", reworded(sentence))),
    );
  return notice(
    "bad",
    h("b", title),
    conflict?.length
      ? [h("p", "These cannot all hold:"), firstFew(conflict, reasons, 3)]
      : h("p", reworded(reason ?? "")),
    undo &&
      h("p", "Undo it, or change a pin. The other figures below are those of the last plan that worked."),
  );
}

/** What the pins did to the plan, in a line or a notice. */
export async function pinsOutcome(version, now, pins) {
  if (now.result.criteria) return cost(version, now, pins);
  const before = version.isPinning && (await solved(version.parent));
  return impossible(now.result, Boolean(before?.result?.criteria), version.isPinning);
}

function replacedLimit(origin, pin) {
  const bounds = origin ? boundsAt(origin, pin) : [];
  const [least, most] = isPin(bounds) ? [] : bounds;
  if (most != null && pin.value > most) return `passes your own limit of ${fine(most)}`;
  return least != null && pin.value < least ? `is below your own minimum of ${fine(least)}` : null;
}

export async function pinsCard(version, scenario, pins, enter) {
  if (!pins.length) return null;
  const origin = await unlessGone(originOf(version).scenario());
  const item = (pin) => {
    const [place, replaced] = [placeInWords(scenario, pin), replacedLimit(origin, pin)];
    const unpin = {
      type: "button",
      "aria-label": `Remove the pin on ${place}`,
      onclick: () => enter(freed([pin])),
    };
    return h(
      "li",
      h("span", `${place}: `, h("b", fine(pin.value)), replaced && h("span.worse", ` ${replaced}`)),
      h("button", unpin, "×"),
    );
  };
  return card(
    "Pins",
    `${counted(pins.length, "figure")} that the plan must keep to.`,
    firstFew(pins, (shown) => h("ul.pins", shown.map(item)), 24),
    pins.length > 1 &&
      h(
        "div.actions",
        h("button.small", { type: "button", onclick: () => enter(freed(pins)) }, "Remove all pins"),
      ),
  );
}
