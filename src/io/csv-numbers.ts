export type DecimalMark = "." | ",";

/** A cell with the wide digits, minus signs, Fortran exponents and digit spacers of other programs made plain. */
function plain(cell: string): string {
  return cell
    .replace(/[\uff01-\uff5e]/g, (wide) => wide.normalize("NFKC"))
    .replace(/[−–]/g, "-")
    .replace(/(?<=[\d.])[dD](?=[+-]?\d)/, "e")
    .replace(/^([+-]?\d?\.\d+)([+-]\d{3})$/, "$1e$2")
    .replace(/(?<=\d)['’ \u00a0\u202f](?=\d{3}(?!\d))/g, "");
}

const withPoint = /^[+-]?(\d+(\.\d*)?|\.\d+)(e[+-]?\d+)?$/i;
const withGroups = /^[+-]?[1-9]\d{0,2}(,\d{3})+(\.\d*)?$/;

/** The number in a cell, or NaN. The other mark may group the thousands. */
export function parseNumber(cell: string, mark: DecimalMark): number {
  if (mark === "." && withPoint.test(cell)) return Number(cell);
  let text = plain(cell);
  if (mark === ",") text = text.replace(/[.,]/g, (found) => (found === "." ? "," : "."));
  if (withPoint.test(text)) return Number(text);
  return withGroups.test(text) ? Number(text.replaceAll(",", "")) : NaN;
}

/** Whether a cell stands where a number does: it is one, or a solver's word for a lost one. */
export function isNumberLike(cell: string): boolean {
  return (
    !Number.isNaN(parseNumber(cell, ".")) ||
    !Number.isNaN(parseNumber(cell, ",")) ||
    /^[+-]?(nan|inf|infinity)$/i.test(cell)
  );
}

/** The only decimal mark with which a cell is a number; "either" for the likes of 1,234. */
export function markOf(cell: string): DecimalMark | "either" | undefined {
  if (!/[.,]/.test(cell)) return undefined;
  const point = !Number.isNaN(parseNumber(cell, "."));
  const comma = !Number.isNaN(parseNumber(cell, ","));
  if (point && comma) return "either";
  return point ? "." : comma ? "," : undefined;
}

/** How many digits a number has after its decimal mark, and in its exponent. */
function digitsOf(cell: string): { decimals: string; exponent: number } {
  const [, decimals = "", exponent = ""] =
    /^[^.,ed]*(?:[.,](\d*))?(?:[ed][+-]?(\d*))?/i.exec(cell) ?? [];
  return { decimals, exponent: exponent.length };
}

/**
 * Whether a file's last cell has lost its end, judged by the cells above it. That is sure only where
 * they all have an exponent, or are padded with zeros to one length.
 */
export function isCutShort(
  cell: string,
  above: readonly string[],
): "surely" | "perhaps" | undefined {
  if (above.length < 5) return undefined;
  const [own, others] = [digitsOf(cell), above.map(digitsOf)];
  const lacksExponent = others.every(({ exponent }) => exponent > own.exponent);
  const lacksDecimals = others.every(({ decimals }) => decimals.length > own.decimals.length);
  const isPadded =
    others.every(({ decimals }) => decimals.length === others[0].decimals.length) &&
    others.some(({ decimals }) => decimals.endsWith("0"));
  if (cell !== "0" && (lacksExponent || (lacksDecimals && isPadded))) return "surely";
  return lacksExponent || lacksDecimals ? "perhaps" : undefined;
}
