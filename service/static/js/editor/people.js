// The parts of the form that are about the workforce.

import { h } from "../dom.js";
import { valueFields } from "./columns.js";
import { newWorkforce } from "./draft.js";
import { CLASSES, MOVES } from "./lists.js";
import { entryTable } from "./table.js";

/** A workforce that is switched off is kept, to be switched on again. */
export function workforceSwitch(editor) {
  const onchange = ({ target }) =>
    editor.change((scenario) => {
      const [from, to] = target.checked ? ["~workforce", "workforce"] : ["workforce", "~workforce"];
      scenario[to] = scenario[from] ?? newWorkforce();
      delete scenario[from];
    });
  const checked = Boolean(editor.scenario.workforce);
  const box = h("input", { type: "checkbox", id: "plan-people", checked, onchange });
  return [
    h("label.check", box, "Plan the workforce"),
    !checked && h("p.muted", "Labor is neither a limit nor a cost."),
  ];
}

export const classesTable = (editor) =>
  entryTable(editor, "Worker classes", CLASSES, { fields: valueFields("/workforce/classes/*"), isOwn: true });

export const movesTable = (editor) =>
  entryTable(editor, "Moves", MOVES, { fields: valueFields("/workforce/moves/*"), isOwn: true });
