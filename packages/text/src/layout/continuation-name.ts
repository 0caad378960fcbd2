/** The most rows that a sheet of a workbook holds. */
export const SHEET_ROWS = 1_048_576;
export const LONGEST_SHEET_NAME = 31;

/** The name of the sheet that holds a table's nth part: `Orders`, `Orders (2)`, `Orders (3)`. */
export function continuationName(name: string, part: number): string {
  if (part === 1) return name;
  const shortened = (suffix: string): string =>
    name.slice(0, LONGEST_SHEET_NAME - suffix.length).replace(/[\ud800-\udbff]$/, '') + suffix;
  const continued = shortened(` (${part})`);
  // A long name may itself end that way, and two sheets cannot share one.
  return continued === name ? shortened(` (${part}+)`) : continued;
}
