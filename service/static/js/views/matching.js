// The step in which the sheets and columns of a user's own workbook are matched to fields.

import { fill, h } from "../dom.js";
import { postFiles } from "../editor/draft.js";
import { sheetCard } from "../editor/matching.js";
import { handOver, refusal, scenarioUpload, takeOver } from "../editor/uploading.js";
import { action, card, heading, notice } from "../parts.js";
import { sentence } from "../words.js";

const TITLE = "Match your workbook";

/** The last workbook and its matches, for whoever comes back from the form to correct one. */
let kept = null;

async function openInForm({ file, mapping }) {
  const draft = await postFiles("/scenarios/read", { scenario: file, mapping });
  const { scenario } = draft;
  const isWhole = ({ initial }) => Number.isInteger(initial ?? 0);
  if ((scenario.workforce?.classes ?? []).every(isWhole))
    scenario.rules = { whole_workers: true, ...scenario.rules };
  handOver("/new", { file, ...draft, matchedAt: location.hash });
}

function withoutFile(page) {
  const upload = scenarioUpload("Upload a workbook", "primary");
  const why = "The page does not keep a file when it is reloaded.";
  page.show(
    TITLE,
    heading(TITLE),
    card("Choose the workbook again", why, h("div.actions", upload.button), upload.outcome),
  );
}

export async function matchingView(page) {
  const file = takeOver()?.file;
  if (file)
    kept = { file, address: location.hash, ...(await postFiles("/scenarios/match", { scenario: file })) };
  if (kept?.address !== location.hash) return withoutFile(page);
  const [matching, sheets, outcome] = [kept, h("div.stack"), h("div")];
  const mappedOf = ({ name }, { sheets: all } = matching.mapping) => {
    if (!all.some((each) => each.sheet === name))
      all.push({ sheet: name, header_row: 1, columns: [], rows: [] });
    return all.find((each) => each.sheet === name);
  };
  const attempt = async (work) => {
    try {
      fill(outcome);
      await work();
    } catch (error) {
      if (error instanceof TypeError) console.error(error);
      fill(outcome, refusal(matching.file, error)).scrollIntoView({ block: "center" });
    }
  };
  const lookAgain = () =>
    attempt(async () => {
      Object.assign(
        matching,
        await postFiles("/scenarios/match", { scenario: matching.file, mapping: matching.mapping }),
      );
      redraw();
    });
  const redraw = (title, label) => {
    fill(
      sheets,
      matching.sheets.map((sheet) =>
        sheetCard(sheet, mappedOf(sheet), matching.targets, { redraw, lookAgain }),
      ),
    );
    const labelled = (text) => `[aria-label="${CSS.escape(text)}"]`;
    if (label) sheets.querySelector(`${labelled(title)} ${labelled(label)}`)?.focus();
  };
  redraw();
  const { notes } = matching;
  return page.show(
    TITLE,
    heading(
      TITLE,
      `Check what each column of ${matching.file.name} is read as. What it lacks, you add in the form.`,
    ),
    notes.length > 0 &&
      notice(
        "warn",
        h("b", "Check what was assumed"),
        notes.map((text) => h("p", sentence(text))),
      ),
    outcome,
    sheets,
    h(
      "div.actions.footer",
      action("Continue to the form", () => attempt(() => openInForm(matching)), { kind: "primary" }),
    ),
  );
}
