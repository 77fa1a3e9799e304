// The form from top to bottom. What is rarely needed is folded away until it has a value or a fault.

import { h } from "../dom.js";
import { card } from "../parts.js";
import { calendar, usesCalendar } from "./calendar.js";
import { valueFields } from "./columns.js";
import { MOVES, SQUARES, TIERS } from "./lists.js";
import { classesTable, movesTable, workforceSwitch } from "./people.js";
import { costsTable, demandGrid, resourcesTable, routesTable, stockTable, usageTable } from "./products.js";
import { aimField, goalFields, horizonFields, openOptions, settingFields, settingsOf } from "./settings.js";
import { entryTable } from "./table.js";

/** Its content is drawn only while it is open. */
function fold(editor, title, detail, isUsed, draw) {
  const details = h("details.fold", h("summary", h("b", title), " ", h("span.muted", detail)));
  let isKnownUsed = false;
  details.append(
    editor.slot(() => {
      if (isUsed() && !isKnownUsed) details.open = true;
      isKnownUsed = isUsed();
      if (editor.sought && isKnownUsed) details.open = true;
      return details.open && draw(editor);
    }),
  );
  details.addEventListener("toggle", () => details.open && !details.lastChild.firstChild && editor.draw());
  return details;
}

const anyGiven = (editor, paths) => () =>
  paths.some((path) => {
    const value = editor.read(path);
    return (
      (value instanceof Object ? Object.keys(value).length > 0 : value !== null) || editor.isAtFault(path)
    );
  });

function settingsFold(editor, title, detail, entries, ...more) {
  const isChanged = ({ path, default: usual }) => editor.read(path) !== usual && anyGiven(editor, [path])();
  return fold(
    editor,
    title,
    detail,
    () => entries.some(isChanged),
    () => settingFields(editor, title, entries, ...more),
  );
}

function listFold(editor, title, detail, list) {
  const draw = () => entryTable(editor, title, list, { fields: valueFields(`${list.id}/*`), isOwn: true });
  return fold(editor, title, detail, anyGiven(editor, [list.id]), draw);
}

const common = (entries) => entries.filter(({ rare }) => !rare);
const rare = (entries) => entries.filter((entry) => entry.rare);

function workforceCard(editor) {
  const settings = settingsOf("/workforce");
  const ifPlanned = (draw) => editor.slot(() => editor.scenario.workforce && draw(editor));
  const folds = h(
    "div.folds",
    settingsFold(editor, "More on overtime", "Its efficiency and its own cost", rare(settings)),
    fold(
      editor,
      "Moves",
      "Retraining and transfers between classes",
      anyGiven(editor, [MOVES.id]),
      movesTable,
    ),
  );
  return card(
    "Workforce",
    "The most senior class comes first, and hires join the last. Count work in the same unit as above.",
    editor.slot(workforceSwitch),
    ifPlanned(classesTable),
    ifPlanned(() => settingFields(editor, "Hiring and overtime", common(settings))),
    editor.slot(() => void (folds.hidden = !editor.scenario.workforce)),
    folds,
  );
}

function rulesCard(editor) {
  const [rules, options] = [settingsOf("/rules"), settingsOf("/options")];
  const plain = [...common(rules), ...settingsOf(""), ...settingsOf("/limits")];
  const solving = () => [settingFields(editor, "How to solve", options), openOptions(editor)];
  return card(
    "Rules and limits",
    "Limits are on the whole workforce.",
    editor.slot(() => settingFields(editor, "Limits", plain, aimField(editor))),
    h(
      "div.folds",
      settingsFold(
        editor,
        "Policies",
        "Who works overtime, and what must come before a hire or a layoff",
        rare(rules),
      ),
      settingsFold(
        editor,
        "Decisions already taken",
        "Hires and layoffs that are settled",
        settingsOf("/fixed"),
      ),
      listFold(editor, "Cost tiers", "Costs that rise past a threshold", TIERS),
      listFold(editor, "Squared costs", "Costs that rise ever faster", SQUARES),
      fold(editor, "Goals", "Bounds on what a plan may cost", anyGiven(editor, ["/goals"]), goalFields),
      fold(
        editor,
        "How to solve",
        "Time to search, prices and the model",
        anyGiven(editor, ["/options"]),
        solving,
      ),
    ),
  );
}

export function layout(editor, forecast) {
  const hasRoutes = () => editor.scenario.products.some((each) => each.routes);
  const hasCalendar = () => usesCalendar(editor.scenario);
  return [
    card(
      "What to plan",
      null,
      editor.slot(horizonFields),
      h(
        "div.folds",
        fold(editor, "Working days", "A calendar that sets productivity and capacity", hasCalendar, calendar),
      ),
    ),
    card(
      "Demand",
      "In units. Type, paste a block from a spreadsheet, or upload a CSV or Excel file.",
      h("div.actions", forecast.button),
      forecast.outcome,
      editor.slot(demandGrid),
    ),
    card(
      "Work and costs",
      "Work can be counted in hours or any other unit. A block with names and headings can be pasted anywhere.",
      editor.slot(costsTable),
      h(
        "div.folds",
        fold(
          editor,
          "Routes",
          "Several lines or suppliers, materials, lead times and setups",
          hasRoutes,
          routesTable,
        ),
      ),
    ),
    card("Stock", null, editor.slot(stockTable)),
    workforceCard(editor),
    card(
      "Machines",
      "Machines, lines and warehouses that limit what is made or stocked.",
      editor.slot(resourcesTable),
      editor.slot(usageTable),
    ),
    rulesCard(editor),
  ];
}
