export type DecimalMark = "." | ",";

/** A cell with the minus signs, Fortran exponents and digit spacers of other programs made plain. */
function plain(cell: string): string {
  return cell
    .replace(/[−–]/g, "-")
    .replace(/(?<=[\d.])[dD](?=[+-]?\d)/, "e")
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
