// How good a plant's forecasts have been.

import { get } from "../api.js";
import { fill, h } from "../dom.js";
import { card, field, firstFew, select, table } from "../parts.js";
import { counted, number, percent } from "../words.js";
import { tabOf } from "./unsaved.js";

function leaning(bias) {
  if (bias === null) return "–";
  return Math.abs(bias) < 0.0005
    ? "Neither way"
    : `${percent(Math.abs(bias))} too ${bias > 0 ? "high" : "low"}`;
}

export async function accuracyTab({ path, plant, signal }) {
  const { items } = await get(`${path}/accuracy`, { signal });
  const [title, bucket] = ["Forecast accuracy", plant.scenario.bucket ?? "month"];
  const about = "The forecasts that the plans were made from, against actual demand.";
  if (!items.length) {
    const link = h("a", { href: tabOf(path, "actuals") }, "actual demand");
    return card(
      title,
      about,
      h("p.none", "There is nothing to measure until a planned period has its ", link, "."),
    );
  }
  const row = ({ product, count, bias, wape, sd }) => [
    product,
    number(count),
    wape === null ? "–" : percent(wape),
    leaning(bias),
    number(sd, 1),
  ];
  const columns = ["Family", "Periods measured", "Average miss", "On the whole", "Typical miss, in units"];
  const figures = h("div");
  const show = (lag) => {
    const worstFirst = items.filter((each) => each.lag === Number(lag)).sort((a, b) => b.wape - a.wape);
    fill(
      figures,
      firstFew(worstFirst, (some) => table(title, columns, some.map(row)), 20),
    );
  };
  const lags = [...new Set(items.map((each) => each.lag))].sort((a, b) => a - b);
  const choices = lags.map((lag) => [
    lag,
    lag ? `${counted(lag, bucket)} earlier` : `For a plan's first ${bucket}`,
  ]);
  show(lags[0]);
  return card(
    title,
    `${about} The average miss is a share of that demand; the typical miss is the root mean square.`,
    h("div.filters", field("Forecasts made", select(choices, lags[0], show))),
    figures,
  );
}
