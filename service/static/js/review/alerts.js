// What in a plan needs attention, as the service finds it for the report too.

import { get } from "../api.js";
import { fill, h } from "../dom.js";
import { hereWith } from "../navigation.js";
import { card, firstFew } from "../parts.js";
import { reworded } from "../words.js";

const KINDS = {
  shortfall: ["Cannot be met", "bad"],
  lost_sales: ["Lost sales", "bad"],
  late: ["Late", "warn"],
  full_resource: ["Full", "busy"],
  excess_stock: ["High stock", "plain"],
};

function link({ products }, { kind, name }) {
  if (kind === "full_resource") return h("a", { href: hereWith({ tab: "load" }) }, "See the load");
  const family = products.findIndex((each) => each.name === name);
  return h(
    "a",
    { href: hereWith({ tab: "tables", family }), "aria-label": `See the figures of ${name}` },
    "See the figures",
  );
}

function ofOneKind(scenario, [kind, alerts]) {
  const [label, tone] = KINDS[kind] ?? ["Alert", "plain"];
  const line = (alert) => h("p", `${reworded(alert.sentence)} `, link(scenario, alert));
  return h(
    "li",
    h(`span.badge.${tone}`, label),
    firstFew(alerts, (shown) => shown.map(line), 2),
  );
}

/** It fills when the answer comes, so that the plan does not wait for it. */
export function alertsCard(scenario, job) {
  const place = h("div");
  const show = ({ items }) => {
    const kinds = [...Map.groupBy(items, ({ kind }) => kind)];
    const list = h(
      "ul.alerts",
      kinds.map((each) => ofOneKind(scenario, each)),
    );
    fill(
      place,
      card(
        "Alerts",
        !items.length && "No shortages, full machines or stock far above cover.",
        items.length > 0 && list,
      ),
    );
  };
  const failed = ({ message }) => fill(place, card("Alerts", `They could not be loaded. ${message}`));
  get(`/jobs/${job.id}/alerts`).then(show, failed);
  return place;
}
