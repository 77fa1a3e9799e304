// The ways in, and what was worked on last.

import { download, get } from "../api.js";
import { catalogue } from "../catalogue.js";
import { h } from "../dom.js";
import { keptDrafts, nextMonth } from "../editor/draft.js";
import { handOver, plan, scenarioUpload } from "../editor/uploading.js";
import { fileButton, FORECAST_FILES } from "../forecast.js";
import { address } from "../navigation.js";
import { action, card, firstFew, heading } from "../parts.js";
import { horizonOf, isLinear } from "../scenario.js";
import { capital, counted, listed } from "../words.js";
import { LISTS, shortEntry } from "./lists.js";

const RECENT = 4;
const EXAMPLES_AT_FIRST = 7;
const isFeatured = ({ name }) => ["garden-furniture", "orrbeck", "red-tomato"].includes(name);
const STEPS = [
  "You get the cheapest plan, as charts and tables.",
  "You pick what to improve, and see what that would cost.",
  "You accept a plan, and can plan again as forecasts come in.",
];

function traits({ products, workforce, resources, rules, bucket = "month", start }) {
  const anyHas = (name) => products.some((each) => each[name] != null);
  const features = [
    counted(horizonOf(products), start ? bucket : "period"),
    workforce && counted(workforce.classes.length, "worker class", "worker classes"),
    resources?.length && counted(resources.length, "machine"),
    anyHas("routes") && "routes",
    anyHas("price") && "prices",
    workforce?.overtime_fraction && "overtime",
    workforce?.classes.some((each) => each.promotion) && "promotion",
    ...catalogue.costs.filter(({ name }) => anyHas(`${name}_cost`)).map(({ label }) => label.toLowerCase()),
    rules?.whole_workers && "whole people",
  ];
  return features.filter(Boolean).join(", ");
}

function example({ name, scenario }) {
  const edit = h(
    "a.button.small",
    { href: address("/new", { example: name }), "aria-label": `Edit ${name}` },
    "Edit",
  );
  const buttons = h(
    "div.actions",
    edit,
    action("Plan", () => plan(scenario), { kind: "small", "aria-label": `Plan ${name}` }),
  );
  return h("li", h("div", h("b", capital(name.replaceAll("-", " "))), h("small", traits(scenario))), buttons);
}

function workbookCard() {
  const upload = scenarioUpload("Upload a workbook", "primary");
  const template = () => download(`/scenarios/template?start=${nextMonth()}`, "plant-template.xlsx");
  return card(
    "From a workbook",
    "Your own workbook, the template filled in, or a scenario that you saved.",
    h("div.actions", upload.button, action("Download the template", template)),
    upload.outcome,
  );
}

function formCard() {
  const resume = ([href, { name, products }]) =>
    h(
      "li",
      h(
        "div",
        h(
          "a",
          { href },
          `Continue ${
            name ||
            listed(
              products.map((each) => `${each.name || "your draft"}`),
              2,
            )
          }`,
        ),
      ),
    );
  return card(
    "From your own figures",
    "Paste demand from a spreadsheet, or upload a forecast from your ERP. Then add costs and people.",
    h(
      "div.actions",
      h("a.button", { href: "#/new" }, "Fill in the form"),
      fileButton("Upload a forecast", FORECAST_FILES, (forecast) => handOver("/new", { forecast })),
    ),
    keptDrafts().length > 0 && h("ul.offers", keptDrafts().slice(0, RECENT).map(resume)),
  );
}

export async function startView(page) {
  const { signal } = page;
  const recent = async ({ title, path, entry }) => {
    const { items } = await get(`${path}?limit=${path === "/jobs" ? 50 : RECENT}`, { signal });
    const entries = items
      .map((item) => entry(item, signal))
      .filter(Boolean)
      .slice(0, RECENT)
      .map(shortEntry);
    return (
      entries.length > 0 &&
      card(
        `Recent ${title.toLowerCase()}`,
        null,
        h("ul.offers", entries),
        h("a", { href: `#${path}` }, `All ${title.toLowerCase()}`),
      )
    );
  };
  const [examples, ...lists] = await Promise.all([
    get("/examples", { signal }),
    ...Object.values(LISTS).map(recent),
  ]);
  page.show(
    "Start",
    heading(
      "Plan production, people and stock",
      "Find the cheapest way to meet demand, see what else it could look like, and accept the plan that suits you.",
    ),
    h(
      "div.pairs",
      h(
        "div.stack",
        workbookCard(),
        formCard(),
        card(
          "What happens next",
          null,
          h(
            "ol.steps",
            STEPS.map((text) => h("li", text)),
          ),
        ),
      ),
      card(
        "From an example",
        "A whole plant, and published cases with known answers.",
        firstFew(
          examples.items
            .filter((each) => !isLinear(each.scenario))
            .toSorted((a, b) => isFeatured(b) - isFeatured(a)),
          (some) => h("ul.offers", some.map(example)),
          EXAMPLES_AT_FIRST,
        ),
      ),
    ),
    h("div.thirds", lists),
  );
}
