// Work on a plant's tabs that has not been saved. It is kept, and named before anything is planned without it.

import { keptDraft } from "../editor/draft.js";
import { address } from "../navigation.js";

/** By address: {title, element}. */
const kept = new Map();

addEventListener("beforeunload", (event) => kept.size && event.preventDefault());

export const tabOf = (path, tab, more) => address(path, { tab, ...more });
export const keep = (at, title, element) => kept.set(at, { title, element });
export const forget = (at) => kept.delete(at);
export const keptAt = (at) => kept.get(at)?.element;

/** As [address, title] pairs. */
export function unsavedOf(path) {
  const scenario = tabOf(path, "scenario");
  const own = [...kept].filter(([at]) => at.startsWith(`#${path}?`)).map(([at, { title }]) => [at, title]);
  return keptDraft(scenario) ? [...own, [scenario, "changes to the scenario"]] : own;
}

let message = null;

/** For the view that is drawn next, and only that one. */
export const announce = (content) => (message = content);

export function announced() {
  const content = message;
  message = null;
  return content;
}
