// A scenario file or a workbook, on its way to the form.

import { post } from "../api.js";
import { fill, h } from "../dom.js";
import { plainly } from "../faults.js";
import { fileButton } from "../forecast.js";
import { address, go } from "../navigation.js";
import { notice } from "../parts.js";
import { isLinear } from "../scenario.js";
import { fitsTheForm, postFiles } from "./draft.js";

const SCENARIO_FILES = ".json,.xlsx,.xlsm,.xlsb,.xls,.ods";
const MOST_LISTED = 10;
let handedOver = null;

/** Opens a view on what no address can hold. Each upload has its own address, and so its own draft. */
export function handOver(path, uploaded) {
  handedOver = uploaded;
  go(address(path, { file: Date.now().toString(36) }));
}

export function takeOver() {
  const uploaded = handedOver;
  handedOver = null;
  return uploaded;
}

export const plan = async (scenario) => go(`#/jobs/${(await post("/jobs", scenario)).id}`);

export function refusal(file, { faults, message }) {
  const all = faults?.length ? faults : [{ detail: message }];
  const line = ({ pointer, detail }) =>
    h("p", pointer && !detail.startsWith("sheet ") && h("code", pointer), ` ${plainly(detail)}`);
  const more = all.length > MOST_LISTED && h("p", `And ${all.length - MOST_LISTED} more.`);
  return notice("bad", h("b", `${file.name} was not read`), all.slice(0, MOST_LISTED).map(line), more);
}

export function scenarioUpload(label, kind) {
  const outcome = h("div");
  const open = async (file) => {
    fill(outcome, h("p.muted", { role: "status" }, `Reading ${file.name}…`));
    try {
      const draft = await postFiles("/scenarios/read", { scenario: file });
      if (draft.needs_matching) handOver("/match", { file });
      else if (!draft.errors.length && isLinear(draft.scenario)) await plan(draft.scenario);
      else if (fitsTheForm(draft.scenario)) handOver("/new", { file, ...draft });
      else fill(outcome, refusal(file, { faults: draft.errors }));
    } catch (error) {
      fill(outcome, refusal(file, error));
    }
  };
  return { button: fileButton(label, SCENARIO_FILES, open, kind), outcome };
}
