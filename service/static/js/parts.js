// The pieces that every view is laid out from.

import { fill, h, newId } from "./dom.js";
import { hereWith } from "./navigation.js";
import { number, outcome, period } from "./words.js";

export const heading = (title, detail, ...actions) =>
  h("header.heading", h("div", h("h1", title), detail && h("p.muted", detail)), h("div.actions", actions));

export const card = (title, detail, ...content) =>
  h(
    "section.card",
    { "aria-label": title },
    h("header", h("h2", title), detail && h("p.muted", detail)),
    content,
  );

export const notice = (tone, ...content) =>
  h(`div.notice.${tone}`, { role: tone === "bad" ? "alert" : "status" }, content);

export function badge(entry) {
  const [text, tone] = outcome(entry);
  return h(`span.badge.${tone}`, text);
}

export const tile = (label, value, detail) =>
  h("div.tile", h("dt", label), h("dd", h("b", value), h("small", detail)));

export function field(label, control, hint) {
  control.id ||= newId();
  return h("div.field", h("label", { for: control.id }, label), control, hint && h("small", hint));
}

/** `choices` are [value, text] pairs. */
export function select(choices, chosen, onChoice, attributes = {}) {
  const options = choices.map(([value, text]) =>
    h("option", { value: `${value}`, selected: `${value}` === `${chosen}` }, text),
  );
  return h("select", { ...attributes, onchange: (event) => onChoice?.(event.target.value) }, options);
}

/** Runs `work` once at a time, and says beside the button why it failed. */
export async function busyWith(button, work) {
  if (button.ariaBusy) return;
  button.ariaBusy = "true";
  button.parentElement.querySelector(":scope > .fault")?.remove();
  try {
    await work();
  } catch (error) {
    if (error instanceof TypeError) console.error(error);
    button.parentElement?.append(h("p.fault", { role: "alert" }, error.message));
  } finally {
    button.ariaBusy = null;
  }
}

export function action(label, work, { kind = "", ...attributes } = {}) {
  const button = h(
    `button.${kind}`,
    { type: "button", ...attributes, onclick: () => busyWith(button, work) },
    label,
  );
  return button;
}

/** A dialog. Tells whether it was confirmed; it stays open, and says why, if `work` fails. */
export function ask(title, content, { confirm = "OK", work, kind = "" } = {}) {
  const button = h("button.primary", confirm);
  const onsubmit = (event) => {
    event.preventDefault();
    busyWith(button, async () => {
      await work?.();
      dialog.close("confirmed");
    });
  };
  const cancel = h("button", { type: "button", onclick: () => dialog.close() }, "Cancel");
  const form = h("form.stack", { onsubmit }, h("h2", title), content, h("div.actions", cancel, button));
  const dialog = h(`dialog.${kind}`, { "aria-label": title }, form);
  const leave = () => dialog.close();
  addEventListener("hashchange", leave);
  document.body.append(dialog);
  dialog.showModal();
  return new Promise((resolve) => {
    dialog.addEventListener("close", () => {
      removeEventListener("hashchange", leave);
      dialog.remove();
      resolve(dialog.returnValue === "confirmed");
    });
  });
}

/** `choices` maps each tab's name in the address to its title. */
export function tabs(choices, chosen) {
  const link = ([tab, title]) =>
    h("a", { id: `tab-${tab}`, href: hereWith({ tab }), "aria-current": tab === chosen && "page" }, title);
  return h("nav.tabs", { "aria-label": "Views" }, Object.entries(choices).map(link));
}

export const scrolling = (label, content) =>
  h("div.scrolling", { tabindex: 0, role: "group", "aria-label": label }, content);

/** Each row's first cell is its heading. Columns from `firstNumber` on are set as numbers. */
export function table(label, columns, rows, firstNumber = 1) {
  const kind = (at) => (at >= firstNumber ? "number" : "");
  const row = (cells) =>
    h(
      "tr",
      cells.map((cell, at) => (at ? h(`td.${kind(at)}`, cell) : h("th", { scope: "row" }, cell))),
    );
  const head = h(
    "tr",
    columns.map((text, at) => h(`th.${kind(at)}`, { scope: "col" }, text)),
  );
  return scrolling(label, h("table", h("thead", head), h("tbody", rows.map(row))));
}

export const withUnit = (label, unit) => [label, unit && h("small", unit)];

/** A whole row has the same decimals, so that its figures line up. */
function quantity(value, row) {
  const decimals = row.every(Number.isInteger) || row.some((each) => each >= 10_000) ? 0 : 1;
  return value ? number(value, decimals, decimals) : "–";
}

/** Rows are {label, unit, values, total}; a level such as stock has no total. */
export function periodTable(label, periods, rows, format = quantity) {
  const hasTotals = rows.some((row) => row.total);
  const cells = ({ label, unit, values, total }) => [
    withUnit(label, unit),
    ...values.map((value) => format(value, values)),
    ...(hasTotals
      ? [
          total &&
            h(
              "b",
              format(
                values.reduce((sum, value) => sum + value, 0),
                values,
              ),
            ),
        ]
      : []),
  ];
  return table(label, ["", ...periods.map(period), ...(hasTotals ? ["Total"] : [])], rows.map(cells));
}

/** Draws only the first few of what may be thousands, and more on request. */
export function firstFew(items, draw, step = 8) {
  const holder = h("div.stack");
  const showUpTo = (wanted) => {
    const count = items.length <= wanted + 2 ? items.length : wanted;
    const left = items.length - count;
    const more = () => {
      showUpTo(count + 5 * step);
      holder.querySelector(".more")?.focus({ preventScroll: true });
    };
    fill(
      holder,
      draw(items.slice(0, count)),
      left > 0 && h("button.more", { type: "button", onclick: more }, `Show more (${number(left)} left)`),
    );
  };
  showUpTo(step);
  return holder;
}
