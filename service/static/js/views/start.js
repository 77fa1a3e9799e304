// The ways in, and what was worked on last.

import { get, post } from "../api.js";
import { catalogue } from "../catalogue.js";
import { fill, h } from "../dom.js";
import { fitsTheForm, readFiles } from "../editor/draft.js";
import { plainly } from "../faults.js";
import { fileButton, FORECAST_FILES } from "../forecast.js";
import { address, go } from "../navigation.js";
import { action, card, heading, notice } from "../parts.js";
import { horizonOf, isLinear } from "../scenario.js";
import { capital, counted } from "../words.js";
import { openInForm } from "./editor.js";
import { LISTS } from "./lists.js";

const RECENT = 4;
const STEPS = [
  "You get the cheapest plan, as charts and tables.",
  "You pick what to improve, and see what that would cost.",
  "You accept a plan, and can plan again as forecasts come in.",
];

const plan = async (scenario) => go(`#/jobs/${(await post("/jobs", scenario)).id}`);

function traits({ products, workforce, rules, bucket = "month", start }) {
  const anyHas = (name) => products.some((each) => each[name] != null);
  const features = [
    counted(horizonOf(products), start ? bucket : "period"),
    workforce && counted(workforce.classes.length, "worker class", "worker classes"),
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

function uploadCard() {
  const outcome = h("div");
  const refuse = (file, faults) =>
    fill(
      outcome,
      notice(
        "bad",
        h("b", `${file.name} was not read`),
        faults
          .slice(0, 10)
          .map(({ pointer, detail }) => h("p", pointer && h("code", pointer), ` ${plainly(detail)}`)),
      ),
    );
  const open = async (file) => {
    try {
      const { scenario, errors } = await readFiles(file);
      if (!errors.length && isLinear(scenario)) await plan(scenario);
      else if (fitsTheForm(scenario)) openInForm({ scenario, faults: errors });
      else refuse(file, errors);
    } catch (error) {
      refuse(file, error.faults?.length ? error.faults : [{ detail: error.message }]);
    }
  };
  const buttons = [
    fileButton("Upload a forecast", FORECAST_FILES, (forecast) => openInForm({ forecast })),
    fileButton("Upload a scenario", ".json", open),
  ];
  return card(
    "From a file",
    "A forecast from Excel or your ERP, or a scenario that you saved.",
    h("div.actions", buttons),
    outcome,
  );
}

export async function startView(page) {
  const { signal } = page;
  const recent = async ({ title, path, entry }) => {
    const { items } = await get(`${path}?limit=${path === "/jobs" ? 50 : RECENT}`, { signal });
    const entries = items.map(entry).filter(Boolean).slice(0, RECENT);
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
  const own = card(
    "From your own figures",
    "Paste demand from a spreadsheet, then add costs and people.",
    h("div.actions", h("a.button.primary", { href: "#/new" }, "Fill in the form")),
  );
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
        own,
        uploadCard(),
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
        "Published cases, with known answers.",
        h("ul.offers", examples.items.filter((each) => !isLinear(each.scenario)).map(example)),
      ),
    ),
    h("div.thirds", lists),
  );
}
