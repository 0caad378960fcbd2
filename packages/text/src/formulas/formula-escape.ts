/**
 * Text that a spreadsheet would run: it starts like a formula, and is no signed number or phone number. With
 * apostrophes before it, it gets one more all the same, so that `csvReader` can take exactly one off.
 */
const FORMULA = /^'*(?:[=@\t\r＝＠＋－]|[+-](?![\d ().,/-]*(?:(?<=\d)[eE][+-]?\d+| ?[%\p{Sc}])?$))/u;

const FIRST = new Uint8Array(0x80);
for (const character of "'=@+-\t\r") FIRST[character.charCodeAt(0)] = 1;

export function needsFormulaEscape(text: string): boolean {
  if (text === '') return false;
  const first = String.prototype.charCodeAt.call(text, 0);
  return (first < 0x80 ? FIRST[first] === 1 : first > 0xff00) && FORMULA.test(text);
}

/** Takes the apostrophe off exactly the texts that get one. */
export const unescapeFormula = (cell: string | null): string | null =>
  cell?.startsWith("'") && FORMULA.test(cell) ? cell.slice(1) : cell;
