// Numbers as people type them, and cells as spreadsheets put them on the clipboard.

const WITH_POINT = /^-?([1-9]\d{0,2}(,\d{3})+|\d*)(\.\d+)?(e[+-]?\d+)?$/i;
const WITH_COMMA = /^-?([1-9]\d{0,2}(\.\d{3})+|\d*)(,\d+)?$/;

const bare = (text) =>
  text
    .replace(/(?<=\d)[\s'’](?=\d{3}(\D|$))/g, "")
    .replace(/[A-Z]{0,2}\p{Sc}|[A-Z]{3}\u00a0|%\s*$/u, "")
    .replace("−", "-")
    .trim();

const hundredth = (value) => Number((value / 100).toPrecision(15));
const isPercent = (text) => /%\s*$/.test(text);

/** Null for a blank. What is no number stays text, for the service to refuse in its own words. */
export function readNumber(text, decimalComma = false) {
  const digits = bare(text);
  if (!text.trim()) return null;
  if (!/\d/.test(digits)) return text;
  const asPoint = WITH_POINT.test(digits) ? Number(digits.replaceAll(",", "")) : NaN;
  const asComma = WITH_COMMA.test(digits) ? Number(digits.replaceAll(".", "").replace(",", ".")) : NaN;
  const value = (decimalComma ? [asComma, asPoint] : [asPoint, asComma]).find(Number.isFinite);
  return value === undefined ? text : isPercent(text) ? hundredth(value) : value;
}

/**
 * Figures of one field. Shares without a sign are percentages if one of them is above 1, or none is below.
 * A percentage of money or units stays text: 2% as a holding cost is not 0.02.
 */
export function readAmounts(texts, unit, decimalComma = false) {
  const values = texts.map((text) => readNumber(text, decimalComma));
  if (unit !== "share") {
    return values.map((value, at) => (unit && unit !== "factor" && isPercent(texts[at]) ? texts[at] : value));
  }
  const isBare = (value, at) => typeof value === "number" && value > 0 && !isPercent(texts[at]);
  const unsigned = values.filter(isBare);
  const inPercent = unsigned.some((value) => value > 1) || unsigned.every((value) => value === 1);
  return values.map((value, at) => (inPercent && isBare(value, at) ? hundredth(value) : value));
}

/** 1.200 can be read both ways: the other cells decide, and failing them the browser's language. */
export function usesDecimalComma(cells) {
  const texts = cells.map(bare);
  if (texts.some((text) => WITH_COMMA.test(text) && !WITH_POINT.test(text))) return true;
  if (texts.some((text) => WITH_POINT.test(text) && !WITH_COMMA.test(text))) return false;
  return (1.5).toLocaleString(navigator.language).includes(",");
}

export function clipboardRows(text) {
  const unquoted = (cell) => (/^".*"$/.test(cell) ? cell.slice(1, -1).replaceAll('""', '"') : cell);
  const lines = text.replace(/[\r\n]+$/, "").split(/\r\n|\r|\n/);
  return lines.map((line) => line.split("\t").map((cell) => unquoted(cell.trim())));
}
