// The tabs for reviewing a plan, which a job and a trial share.

import { isLinear } from "../scenario.js";
import { familiesView } from "./families.js";
import { loadCards } from "./load.js";

/** Each is its title and a function that draws it, or false where the plan has nothing for it. */
export function reviewTabs(scenario, job, version) {
  const { plan } = job.result;
  const hasLoad = plan && plan.resources.length + plan.classes.length > 0;
  return {
    families: !isLinear(scenario) &&
      (plan || version.isPinning) && ["Families", () => familiesView(scenario, job, version)],
    load: hasLoad && ["Load", () => loadCards(scenario, job.result)],
  };
}
