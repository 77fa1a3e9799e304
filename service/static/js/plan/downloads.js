// The plan and its scenario, as files.

import { download, save } from "../api.js";
import { h } from "../dom.js";
import { storedKey } from "../key.js";
import { action } from "../parts.js";

const fileName = (scenario, what, format) => `${scenario.name || "plant"}-${what}.${format}`;

export function saveScenario(scenario) {
  const text = JSON.stringify(scenario, null, 2);
  save(new Blob([text], { type: "application/json" }), fileName(scenario, "scenario", "json"));
}

/** A link cannot carry a key, so with one the report is saved instead of opened. */
function report(scenario, job) {
  const [label, path] = ["Report to print", `/jobs/${job.id}/result?format=html`];
  return storedKey()
    ? action(label, () => download(path, fileName(scenario, "report", "html")), { kind: "small" })
    : h("a.button.small", { href: `v1${path}`, target: "_blank" }, label);
}

/** What a meeting needs, and with `forPrograms` the other formats too. */
export function downloads(scenario, job, forPrograms = true) {
  const file = (label, route, what, format) =>
    action(
      label,
      () => download(`/jobs/${job.id}/${route}?format=${format}`, fileName(scenario, what, format)),
      {
        kind: "small",
      },
    );
  const hasPlan = Boolean(job.result.plan);
  return h(
    "div.actions.downloads",
    { role: "group", "aria-label": "Downloads" },
    hasPlan && report(scenario, job),
    h("span.muted", "Download"),
    file("Excel", "result", "plan", "xlsx"),
    forPrograms && [file("CSV", "result", "plan", "csv"), file("JSON", "result", "plan", "json")],
    hasPlan && file("Scenario workbook", "scenario", "scenario", "xlsx"),
    forPrograms && action("Scenario file", () => saveScenario(scenario), { kind: "small" }),
  );
}
