/**
 * Whether a quoted cell with line breaks looks like whole rows, as when one stray quote opens it and another, some
 * rows later, closes it. `index` is the cell's column, from 0.
 */
export function holdsRows(cell: string, delimiter: string, index: number, columns = 0): boolean {
  const first = cell.indexOf(delimiter);
  // In a sentence, a space follows the comma.
  if (columns < 2 || first < 0 || cell[first + delimiter.length] === ' ') return false;
  const counts = cell.split(/[\r\n]+/).map((line) => line.split(delimiter).length - 1);
  const last = counts.pop() as number;
  const [opening, ...whole] = counts;
  if (opening !== columns - 1 - index || whole.some((count) => count !== columns - 1)) return false;
  return whole.length > 0 ? last < columns : last === index;
}
