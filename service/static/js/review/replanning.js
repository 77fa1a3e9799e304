// Plans again for pins as they are typed. Those typed meanwhile wait for the next round, so none is lost.

import { ended } from "../waiting.js";
import { placeOf } from "./pins.js";
import { editsFor } from "./versions.js";

class Replanning {
  /** By place: the edits that the plan on show does not have yet. */
  unplanned = new Map();
  isBusy = false;
  #waiting = [];

  constructor(version) {
    this.newest = version;
    this.jobs = new Set([version.job]);
  }

  async pin(edits) {
    for (const edit of edits) this.unplanned.set(placeOf(edit), edit);
    this.#waiting.push(...edits);
    if (this.isBusy) return;
    this.isBusy = true;
    this.view.onBusy();
    try {
      while (this.#waiting.length) await this.#plan(this.#waiting.splice(0));
      if (this.view.version.isHere()) this.newest.show();
    } catch (error) {
      // They go along with the next pin, or with "Try again".
      this.#waiting = [...this.unplanned.values()];
      this.view.onFailure(error);
    } finally {
      this.isBusy = false;
    }
  }

  async #plan(edits) {
    const latest = [...new Map(edits.map((edit) => [placeOf(edit), edit])).values()];
    const made = await this.newest.next(await editsFor(this.newest, latest));
    const job = await ended(made.job, undefined, (panel) => this.view.onBusy(panel));
    if (!job.result) throw new Error(job.state === "cancelled" ? "Planning was cancelled." : job.error);
    this.newest = made;
    this.jobs.add(made.job);
  }
}

let latest = null;

/** `view` is {version, onBusy(panel), onFailure(error)}. It takes over what is under way for its plan. */
export function replanningFor(view) {
  if (!latest?.isBusy || !latest.jobs.has(view.version.job)) latest = new Replanning(view.version);
  return Object.assign(latest, { view });
}
