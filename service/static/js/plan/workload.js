// Shaikh's workload pattern, and the options that it opens in each period.

import { COLOURS, periodChart } from "../charts.js";
import { h } from "../dom.js";
import { card, table } from "../parts.js";
import { period } from "../words.js";
import { goodsFigures, isUsed, staffFigures } from "./figures.js";

const MARKS = {
  both: ["●", "Open, and used"],
  open: ["○", "Open, not used"],
  used: ["◆", "Used, though the pattern did not suggest it"],
};

function optionsTable(scenario, result) {
  const staff = staffFigures(result);
  const options = [
    ["hire", "Hire", staff.hired],
    ["overtime", "Overtime", staff.overtime],
    ["subcontract", "Subcontract", goodsFigures(scenario, result).subcontracted],
    ["fire", "Lay off", staff.fired],
    ["idle", "Stand idle", staff.idle],
  ];
  const mark = (option, isOpen, isTaken) => {
    const [sign, words] = MARKS[isOpen ? (isTaken ? "both" : "open") : isTaken && "used"] ?? [];
    return sign && h(`span.option.${option}`, { role: "img", title: words, "aria-label": words }, sign);
  };
  const row = ([option, label, values]) => [
    label,
    ...values.map((value, at) => mark(option, result.workload.options[at].includes(option), value > 1e-6)),
  ];
  return h("div.options", table("Options in each period", ["Option", ...result.periods.map(period)], options.map(row)));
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
  return card(
    "Workload, and the options in each period",
    "How today's workforce would cope if nobody were hired or let go, and what that leaves worth considering.",
    periodChart("The workload on today's workforce, by period", periods, "Units of work", series),
    optionsTable(scenario, result),
    h("ul.legend", Object.values(MARKS).map(([sign, words]) => h("li", `${sign} ${words}`))),
  );
}
