// The service's sentences about a plant, with periods and fields named as the page names them.

import { h } from "../dom.js";
import { notice } from "../parts.js";
import { labelOf } from "../scenario.js";
import { period, reworded } from "../words.js";

const POINTER =
  /(?<=^|\s)\/(?:products|workforce|resources|limits|fixed|tiers|squares|forecast_error)[\w/]*/g;
const PERIOD = /(?<![\w'-])\d{4}-(?:0[1-9]|1[0-2]|W\d\d|Q[1-4])(?![\w'-])/g;

export function inPlainWords(text, scenario) {
  const named = scenario ? text.replace(POINTER, (path) => labelOf(scenario, path)) : text;
  return reworded(named).replace(PERIOD, period);
}

export const runWarnings = ({ warnings, scenario }, title, scenarioAt) =>
  warnings.length > 0 &&
  notice(
    "warn",
    h("b", title),
    warnings.map((text) => h("p", inPlainWords(text, scenario))),
    warnings.some((text) => text.startsWith("/")) &&
      h(
        "p",
        "To make such a value repeat each year, use the “…” at the end of its row in ",
        h("a", { href: scenarioAt }, "the scenario"),
        ".",
      ),
  );
