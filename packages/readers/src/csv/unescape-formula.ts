/** Exactly the texts that `csvSaver` makes by putting an apostrophe in front. */
const ESCAPED = /^'+(?:[=@\t\r＝＠＋－]|[+-](?![\d ().,/-]*(?:(?<=\d)[eE][+-]?\d+| ?[%\p{Sc}])?$))/u;

export const unescapeFormula = (cell: string | null): string | null =>
  cell !== null && ESCAPED.test(cell) ? cell.slice(1) : cell;
