// Shaikh's workload pattern, and the options that it opens in each period.

import { CLASSES, labelIn, PRODUCTS } from "../catalogue.js";
import { COLOURS, periodChart } from "../charts.js";
import { h } from "../dom.js";
import { periodTable, scrolling, withUnit } from "../parts.js";
import { shortPeriods } from "../words.js";
import { goodsFigures, isUsed, staffFigures } from "./figures.js";

const INDENT = 110;
const NARROWEST_PERIOD = 32;
const MARKS = {
  both: ["●", "Worth considering, and the plan does it"],
  open: ["○", "Worth considering, but the plan does not"],
  used: ["◆", "The plan does it, though the workload did not suggest it"],
};

function optionsTable(scenario, result) {
  const staff = staffFigures(result);
  const options = [
    ["hire", labelIn("", "hired"), staff.hired],
    ["overtime", labelIn(CLASSES, "overtime"), staff.overtime],
    ["subcontract", labelIn(PRODUCTS, "subcontracted"), goodsFigures(scenario, result).subcontracted],
    ["fire", labelIn(CLASSES, "fired"), staff.fired],
    ["idle", labelIn(CLASSES, "idle"), staff.idle],
  ];
  const mark = (option, isOpen, isTaken) => {
    const [sign, words] = MARKS[isOpen ? (isTaken ? "both" : "open") : isTaken && "used"] ?? [];
    return sign && h(`span.option.${option}`, { role: "img", title: words, "aria-label": words }, sign);
  };
  const row = ([option, label, values]) =>
    h(
      "tr",
      h("th", { scope: "row" }, label),
      values.map((value, at) =>
        h("td", mark(option, result.workload.options[at].includes(option), value > 1e-6)),
      ),
    );
  const columns = shortPeriods(result.periods).map((parts) => h("th", { scope: "col" }, withUnit(...parts)));
  const head = h("tr", h("th", { scope: "col", style: { width: `${INDENT}px` } }, "Option"), columns);
  return h("table.options", h("thead", head), h("tbody", options.map(row)));
}

export function workloadCard(scenario, result) {
  const { workload, periods } = result;
  const bars = [
    { name: "Fits in regular time", colour: COLOURS.blue, values: workload.regular },
    { name: "Needs overtime", colour: COLOURS.orange, values: workload.overtime },
    { name: "Beyond today's workforce", colour: COLOURS.purple, values: workload.subcontract },
  ];
  const series = [
    ...bars.filter((each) => isUsed(each.values)),
    { name: "Work falling due", colour: COLOURS.ink, values: workload.load, line: "solid" },
    { name: "Regular time available", colour: COLOURS.grey, values: workload.capacity, line: "dash" },
  ];
  const chart = periodChart(
    "The workload on today's workforce, by period",
    periods,
    "Units of work",
    series,
    INDENT,
  );
  const rows = [...bars, ...series.slice(-2)].map(({ name, values }) => ({
    label: name,
    values,
    total: true,
  }));
  const minWidth = `${INDENT + NARROWEST_PERIOD * periods.length}px`;
  return h(
    "details.card.aside",
    h("summary", "A hypothesis, not the plan: what if nobody were hired or let go?"),
    h(
      "div.stack",
      h(
        "p.muted",
        "How today's workforce would cope, with work done early where that pays; and the options that this leaves worth considering.",
      ),
      scrolling(
        "Workload and options",
        h("div.workload", { style: { minWidth } }, chart, optionsTable(scenario, result)),
      ),
      h(
        "ul.legend",
        Object.values(MARKS).map(([sign, words]) => h("li", `${sign} ${words}`)),
      ),
      periodTable("The workload by period, in units of work", periods, rows),
    ),
  );
}
