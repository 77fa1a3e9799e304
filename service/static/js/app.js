// Shows the view that the address names.

import { get } from "./api.js";
import { catalogue } from "./catalogue.js";
import { fill, h } from "./dom.js";
import { offerToForgetKey } from "./key.js";
import { here, refresh } from "./navigation.js";
import { heading, notice } from "./parts.js";
import "./review/printing.js";
import { editorView } from "./views/editor.js";
import { jobView } from "./views/job.js";
import { jobsView, plantsView, studiesView } from "./views/lists.js";
import { matchingView } from "./views/matching.js";
import { plantView } from "./views/plant.js";
import { startView } from "./views/start.js";
import { studyView } from "./views/study.js";
import { useCurrency } from "./words.js";

const VIEWS = [
  [/^\/$/, startView],
  [/^\/new$/, editorView],
  [/^\/match$/, matchingView],
  [/^\/jobs$/, jobsView],
  [/^\/jobs\/([\w-]+)$/, jobView],
  [/^\/studies$/, studiesView],
  [/^\/studies\/([\w-]+)$/, studyView],
  [/^\/plants$/, plantsView],
  [/^\/plants\/([^/]+)$/, plantView],
];

const main = document.querySelector("main");
let leaving = new AbortController();
let shownPath = null;

function show(path, title, content) {
  const focused = main.contains(document.activeElement) && document.activeElement.id;
  document.title = `${title} · mcapp`;
  fill(main, content);
  main.ariaBusy = null;
  if (path !== shownPath) scrollTo(0, 0);
  if (shownPath !== null) {
    const same = path === shownPath && focused && document.getElementById(focused);
    (same || main).focus({ preventScroll: true });
  }
  shownPath = path;
}

function failure(error) {
  return [
    heading("This view cannot be shown"),
    notice("bad", error.message),
    h(
      "div.actions",
      h("button", { onclick: refresh }, "Try again"),
      h("a.button", { href: "#/" }, "Go to the start"),
    ),
  ];
}

async function route() {
  leaving.abort();
  leaving = new AbortController();
  const { signal } = leaving;
  const { path, query } = here();
  for (const link of document.querySelectorAll(".masthead nav a")) {
    const section = ["/new", "/match"].includes(path) ? "" : path.split("/")[1];
    link.ariaCurrent = link.hash === `#/${section}` ? "page" : null;
  }
  const page = { query, signal, show: (title, ...content) => signal.aborted || show(path, title, content) };
  main.ariaBusy = "true";
  useCurrency(null);
  try {
    const [pattern, view] = VIEWS.find(([each]) => each.test(path)) ?? [];
    if (!view) throw new Error("There is nothing at this address.");
    if (!catalogue.fields) Object.assign(catalogue, await get("/catalogue", { signal }));
    await view(page, ...path.match(pattern).slice(1));
  } catch (error) {
    if (error instanceof TypeError) console.error(error);
    page.show("Cannot be shown", failure(error));
  }
}

// Behind a prefix that was typed without its last slash, every link would load the page again.
history.replaceState(null, "", new URL(location.search + location.hash, document.baseURI));
document.getElementById("skip").addEventListener("click", () => main.focus());
offerToForgetKey(document.getElementById("forget-key"));
addEventListener("hashchange", route);
route();
