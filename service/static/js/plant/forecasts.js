// A plant's forecasts: a file's effect is shown before it counts, and a version can be taken back.

import { get, post, remove } from "../api.js";
import { fill, h } from "../dom.js";
import { forecastUpload } from "../forecast.js";
import { refresh } from "../navigation.js";
import { action, ask, card, field, firstFew, notice, select, table, withUnit } from "../parts.js";
import { sum } from "../plan/figures.js";
import { listed, moment, number, percent, signed, span } from "../words.js";
import { announce, forget, keep, keptAt, tabOf } from "./unsaved.js";
import { inPlainWords } from "./warnings.js";

const VERSIONS_AT_ONCE = 20;
const MODES = [
  ["replace", "All of each family in it"],
  ["update", "Only the items in it"],
];

const sourceName = (source) => (source === "default" ? "Main forecast" : source);
const optionsInWords = (options) =>
  listed(
    Object.entries(options).map(([name, value]) => `${name.replaceAll("_", " ")} “${value}”`),
    20,
  );

function effectTable({ effect, first_figures: firsts = {} }) {
  const entries = effect.map((each) => ({
    ...each,
    first: Object.hasOwn(firsts, each.product) ? firsts[each.product] : 0,
  }));
  const changeOf = ({ before, after, first }) => after - first - before;
  const row = (each) => [
    each.product,
    number(each.before),
    signed(changeOf(each)),
    each.before ? signed(changeOf(each) / each.before, percent) : "–",
    each.first ? number(each.first) : "–",
    number(each.after),
  ];
  const total = Object.fromEntries(
    ["before", "after", "first"].map((name) => [name, sum(entries.map((each) => each[name]))]),
  );
  const totals =
    entries.length > 1 ? [row({ product: "All families", ...total }).map((cell) => h("b", cell))] : [];
  const columns = ["Family", "Units now", "Change", "In percent", "In new periods", "With this file"];
  if (entries.length > 12) entries.sort((a, b) => Math.abs(changeOf(b)) - Math.abs(changeOf(a)));
  return firstFew(entries, (some) => table("Effect on demand", columns, [...some.map(row), ...totals]), 12);
}

/** Sources add up, so a file sent under a new one is counted on top of the others. */
function postingFields(plant, versions, onChange) {
  const standing = versions.filter((each) => !each.withdrawn).map((each) => each.source);
  const known = [...new Set([...standing, ...Object.keys(plant.file_options)])];
  const choices = (known.length ? known : ["default"]).map((each) => [each, sourceName(each)]);
  const changed = () => {
    draw();
    onChange();
  };
  const source = select([...choices, ["", "Another source…"]], choices[0][0], changed);
  const name = h("input", { maxlength: 200, onchange: onChange });
  const mode = select(MODES, "replace", onChange);
  const forgets = h("input", { type: "checkbox", onchange: onChange });
  const [naming, remembered] = [field("Name of the source", name), h("div")];
  const draw = () => {
    const options = Object.hasOwn(plant.file_options, source.value) && plant.file_options[source.value];
    naming.hidden = Boolean(source.value);
    fill(
      remembered,
      options && h("label.check", forgets, `Forget how earlier files were read: ${optionsInWords(options)}`),
    );
  };
  draw();
  const query = () => {
    if (!source.value && !name.value.trim()) throw new Error("Give the new source a name");
    const forgetting = forgets.checked && remembered.firstChild && { forget: true };
    return { source: source.value || name.value.trim(), mode: mode.value, ...forgetting };
  };
  return { fields: [field("Source", source), naming, field("The file replaces", mode)], remembered, query };
}

function uploadCard({ path, plant }, versions) {
  const [at, preview] = [tabOf(path, "forecasts"), h("div.stack")];
  let [chosen, keptOptions, turn] = [null, null, 0];
  const tryAgain = () => {
    keptOptions = chosen?.options;
    if (chosen) upload.upload(chosen.file);
  };
  const posting = postingFields(plant, versions, tryAgain);
  const finish = () => {
    forget(at);
    refresh();
  };
  const use = async (file, query) => {
    const { version } = await post(`${path}/forecasts?${query}`, file);
    announce(notice("good", h("p", `${file.name} is now forecast ${version}. It counts from the next run.`)));
    finish();
  };
  const tryOut = async (file, given) => {
    const [options, own] = [keptOptions ?? given, ++turn];
    [chosen, keptOptions] = [{ file, options }, null];
    fill(preview);
    forget(at);
    const query = new URLSearchParams([...options, ...Object.entries(posting.query())]);
    const version = await post(`${path}/forecasts?${query}&dry_run=true`, file);
    if (own === turn) {
      keep(at, `the forecast in ${file.name}`, element);
      fill(
        preview,
        h(
          "p",
          h("b", `${file.name} does not count yet. `),
          "This is what it would do to demand in its periods.",
        ),
        Object.keys(version.options).length > 0 &&
          h("p.muted", `Read with ${optionsInWords(version.options)}.`),
        effectTable(version),
        h(
          "div.actions",
          action("Use this forecast", () => use(file, query), { kind: "primary" }),
          action("Discard it", finish),
        ),
      );
    }
    return { ...version.report, warnings: version.report.warnings.map((text) => inPlainWords(text)) };
  };
  const upload = forecastUpload(tryOut);
  const element = card(
    "New forecast",
    "A CSV or Excel file. It replaces its source's figures in the periods that it covers, and sources add up.",
    h("div.filters", posting.fields, upload.button),
    posting.remembered,
    upload.outcome,
    preview,
  );
  element.addEventListener("reopened", tryAgain);
  return element;
}

async function takeBack(path, { version }) {
  const work = () => remove(`${path}/forecasts/${version}`);
  const text =
    "The figures that it replaced count again. Plans made from it stay as they are until you plan again.";
  if (!(await ask(`Take back forecast ${version}?`, h("p", text), { confirm: "Take it back", work }))) return;
  announce(notice("good", h("p", `Forecast ${version} has been taken back.`)));
  refresh();
}

function versionsCard(path, { items, next_cursor: cursor }) {
  const row = (each) => [
    withUnit(`Forecast ${each.version}`, moment(each.created_at)),
    withUnit(sourceName(each.source), each.mode === "update" && "only its items"),
    [
      span([each.report.first_period, each.report.last_period]),
      each.report.warnings.map((text) => h("small.wrapped", inPlainWords(text))),
    ],
    number(each.report.products.length),
    number(each.report.total_quantity),
    each.withdrawn
      ? h("span.badge.plain", "Taken back")
      : action("Take back", () => takeBack(path, each), {
          kind: "small",
          "aria-label": `Take back forecast ${each.version}`,
        }),
  ];
  const columns = ["Forecast", "Source", "Covers", "Families", "Units", h("span.silent", "Actions")];
  return card(
    "Forecasts",
    "Where none has a figure, the scenario's own demand stands in.",
    items.length
      ? table("Forecasts", columns, items.map(row), 3)
      : h("p.none", "No forecast has been posted yet."),
    cursor &&
      h("div.actions", h("a.button", { href: tabOf(path, "forecasts", { cursor }) }, "Older forecasts")),
  );
}

export async function forecastsTab(shown) {
  const { path, query, signal } = shown;
  const page = (more) => get(`${path}/forecasts?${new URLSearchParams(more)}`, { signal });
  // The long page is for the sources, of which some may post seldom.
  const [recent, listing] = await Promise.all([
    page({ limit: 200 }),
    page({ limit: VERSIONS_AT_ONCE, ...(query.cursor && { cursor: query.cursor }) }),
  ]);
  const waiting = keptAt(tabOf(path, "forecasts"));
  // A version may have been taken back since its effect was worked out.
  waiting?.dispatchEvent(new Event("reopened"));
  return [waiting ?? uploadCard(shown, recent.items), versionsCard(path, listing)];
}
