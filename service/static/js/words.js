// Numbers, dates and the API's names, as a manager reads them.

import { catalogue } from "./catalogue.js";

const formats = new Map();

/** In the same notation as the sentences that the service writes. */
export function number(value, most = 2, least = 0) {
  if (value == null) return "–";
  const key = `${most} ${least}`;
  if (!formats.has(key)) {
    const digits = { maximumFractionDigits: most, minimumFractionDigits: least, signDisplay: "negative" };
    formats.set(key, new Intl.NumberFormat("en-US", digits));
  }
  return formats.get(key).format(value).replace("-", "−");
}

/** Two decimals, or more where fewer would show a small amount as nothing. */
export const fine = (value) => number(value, Math.abs(value) < 1 ? 4 : 2);

const CENTS_BELOW = 1e6;
let viewCurrency = null;

/** For all money in the view that is being drawn. Each view starts without a currency. */
export const useCurrency = (currency) => (viewCurrency = currency);

function symbolOf(currency) {
  if (!/^[A-Z]{3}$/.test(currency)) return currency;
  const parts = new Intl.NumberFormat("en-US", { style: "currency", currency }).formatToParts(0);
  return parts.find(({ type }) => type === "currency").value;
}

export const currencySign = () => (viewCurrency ? symbolOf(viewCurrency) : "");

/** Cents are shown unless `size`, such as the total of a column, runs to millions. */
export function moneyIn(currency, value, size = value) {
  const decimals = Math.abs(size) < CENTS_BELOW ? 2 : 0;
  const digits = number(value, decimals, decimals);
  if (!currency || value == null) return digits;
  const symbol = symbolOf(currency).replace(/\p{L}$/u, "$&\u00a0");
  return digits.startsWith("−") ? `−${symbol}${digits.slice(1)}` : symbol + digits;
}

export const money = (value) => moneyIn(viewCurrency, value);
export const moneyBeside = (total) => (value) => moneyIn(viewCurrency, value, total);
export const percent = (share) => (share > 1e-9 && share < 0.0005 ? "< 0.1%" : `${number(100 * share, 1)}%`);
export const counted = (count, one, many = `${one}s`) => `${number(count, 1)} ${count === 1 ? one : many}`;
export const capital = (text) => text.charAt(0).toUpperCase() + text.slice(1);
export const sentence = (text) => capital(text) + (/[.?!]$/.test(text) ? "" : ".");

/** "a, b, c and 4 more". */
export function listed(names, most = 6) {
  const shown =
    names.length > most + 1 ? [...names.slice(0, most), `${number(names.length - most)} more`] : names;
  return new Intl.ListFormat("en-GB").format(shown);
}

export function signed(value, format = number) {
  const size = format(Math.abs(value));
  return /[1-9]/.test(size) ? `${value > 0 ? "+" : "−"}${size}` : "–";
}

const MONTHS = "Jan Feb Mar Apr May Jun Jul Aug Sep Oct Nov Dec".split(" ");

export function period(label) {
  const [, year, part] = String(label).match(/^(\d{4})-(.+)$/) ?? [];
  return year ? `${MONTHS[part - 1] ?? part} ${year}` : `Period ${label}`;
}

/** For each label, its month, week or quarter, and its year where that is new. */
export const shortPeriods = (labels) =>
  labels.map((label, at) => {
    const [year, part] = label.split("-");
    return part ? [MONTHS[part - 1] ?? part, !labels[at - 1]?.startsWith(year) && year] : [label];
  });

/** A sentence of the service's, with periods and the time limit named as the page names them. */
export const reworded = (text) =>
  text
    .replace(/(?<=(?:,| in) )\d{4}-(\d\d|W\d\d|Q\d)\b/g, period)
    .replace("options.time_limit", "the time to search");

export const span = (labels) => [...new Set([labels[0], labels.at(-1)])].map(period).join(" to ");

export function moment(stamp) {
  const parts = { day: "numeric", month: "short", year: "numeric", hour: "2-digit", minute: "2-digit" };
  return new Date(stamp).toLocaleString("en-GB", parts);
}

export function duration(seconds) {
  const whole = Math.round(seconds);
  if (whole < 120) return `${whole} s`;
  return whole < 7200 ? `${Math.round(whole / 60)} min` : `${number(whole / 3600, 1)} h`;
}

const described = (name) => catalogue.criteria.find((each) => each.name === name);
export const criterion = (name) => described(name)?.label ?? name;
export const inSentence = (name) => described(name)?.label.toLowerCase() ?? name;
export const meaning = (name) => described(name)?.help;
export const isMoney = (name) => described(name)?.unit === "money";
/** The criterion of a result or a trial. */
export const aimOf = ({ minimize, maximize }) => maximize ?? minimize;
export const aimInWords = (aimed) =>
  `the ${aimed.maximize ? "highest" : "lowest"} ${inSentence(aimOf(aimed))}`;
export const amount = (name, value) => (isMoney(name) ? money(value) : fine(value));

const OUTCOMES = {
  queued: ["Waiting", "busy"],
  running: ["Working", "busy"],
  succeeded: ["Finished", "plain"],
  failed: ["Failed", "bad"],
  cancelled: ["Cancelled", "plain"],
  optimal: ["Best possible", "good"],
  feasible: ["Workable", "warn"],
  infeasible: ["Impossible", "bad"],
  no_plan: ["No plan found", "warn"],
  unbounded: ["No end", "warn"],
};

/** The words and the tone for a job, a trial or a run. */
export const outcome = ({ state, status }) => OUTCOMES[status ?? state];
