import { is, type OptionChecks, type RunContext, toText } from '@rowpipe/core';
import {
  filledCells,
  hasGap,
  isBlank,
  isFigure,
  isLabelled,
  isRemark,
  isSplitSentence,
  isText,
  reachOf,
  type TableRow,
} from './table-row.ts';

export interface FooterOptions {
  /** The number of rows to leave out at the end, not counting empty ones. 0 turns the detection of footers off. */
  readonly footerRows?: number;
  /** Ends the table before the first row that starts with these words, such as `Total`. `''` stands for an empty row. */
  readonly endAt?: string;
}

export const FOOTER_OPTIONS: OptionChecks<FooterOptions> = { footerRows: is.integer(0), endAt: is.string };

/** How many of a table's last rows are looked at for totals and notes. */
export const FOOTER_SAMPLE = 10;

const TOTAL =
  /^(?:(?:grand |sub-?)?totals?|sum|(?:gesamt)?summe|gesamt|totaal|total[et]|total général|suma|razem|celkem|összesen|toplam|итого|всего|[合总總][计計]|합계)\s*(?:$|[:(])/iu;

const firstText = (row: TableRow): string => toText(filledCells(row)[0] ?? '').trim();

function startsWithWords(text: string, words: string): boolean {
  return text.startsWith(words) && !/^[\p{L}\d]{2}/u.test(words.slice(-1) + text.slice(words.length));
}

/**
 * Passes a table's rows on, up to its footer. Without options it leaves out only notes that an empty row sets apart,
 * and reports other last rows that look like a footer. While `watching` is false, rows need not go through it.
 */
export class TableEnd<T extends TableRow> {
  /** The row that `endAt` names has come. */
  ended = false;
  readonly #width: number;
  readonly #options: FooterOptions;
  readonly #context: Pick<RunContext, 'notice'>;
  readonly #pass: (row: T) => void;
  readonly #detects: boolean;
  #held: T[] = [];
  readonly #empty = new Set<T>();
  #afterGap = false;
  /** The first row after each of the last empty ones. */
  #setApart: number[] = [];

  constructor(width: number, options: FooterOptions, context: Pick<RunContext, 'notice'>, pass: (row: T) => void) {
    this.#width = width;
    this.#options = options;
    this.#context = context;
    this.#pass = pass;
    this.#detects = options.footerRows === undefined && options.endAt === undefined;
  }

  get watching(): boolean {
    return (
      this.#afterGap || this.#held.length > 0 || Boolean(this.#options.footerRows) || this.#options.endAt !== undefined
    );
  }

  /** Takes note of an empty row that comes after some data. */
  gap(line: number): void {
    if (this.#options.endAt === '') this.#stop(line);
    // Where many rows are set apart, an empty row says nothing.
    this.#afterGap = this.#detects && this.#setApart.length <= FOOTER_SAMPLE;
  }

  /** `empty`: the row has no value, and is data all the same. It does not count among `footerRows`. */
  add(row: T, empty = false): void {
    const { footerRows = 0, endAt } = this.#options;
    if (endAt && startsWithWords(firstText(row), endAt)) this.#stop(row.line);
    if (this.ended) return;
    const isNote = this.#detects && this.#held.length < FOOTER_SAMPLE && this.#isNote(row);
    if (this.#afterGap) this.#setApart.push(row.line);
    this.#afterGap = false;
    this.#held.push(row);
    if (empty) this.#empty.add(row);
    const isDue = (): boolean => this.#held.length - this.#empty.size > footerRows || this.#empty.has(this.#held[0]);
    while (!isNote && isDue()) {
      const due = this.#held.shift() as T;
      this.#empty.delete(due);
      this.#pass(due);
    }
  }

  #isNote(row: T): boolean {
    if (this.#held.length > 0) return isText(row);
    if (!this.#afterGap || this.#setApart.length > 1 || !isText(row)) return false;
    return (isSplitSentence(row) && reachOf(row) > this.#width) || (this.#width > 1 && isLabelled(row));
  }

  #stop(line: number): void {
    if (this.ended) return;
    this.ended = true;
    this.#context.notice('the table ends here, as endAt says, and the rest was left out', line, {
      code: 'TABLE_ENDED',
      facts: { endAt: this.#options.endAt },
    });
  }

  /** Called after the last row, with the last rows that were read as data. */
  end(last: readonly TableRow[]): void {
    const advice = this.#detects ? '; set footerRows to 0 if it is data' : '';
    for (const { line } of this.#held.filter((row) => !this.#empty.has(row))) {
      this.#context.notice(`a row below the table was left out as a footer${advice}`, line, { code: 'FOOTER_SKIPPED' });
    }
    if (!this.#detects) return;
    const start = this.#footerStart(last);
    const footerRows = last.length - start + this.#held.length;
    for (const row of last.slice(start)) {
      const total = this.#isTotal(row, last);
      const which = row === last.at(-1) ? 'the last row' : 'a row near the end';
      const message = `${which} looks like ${total ? 'a total' : 'a footer'}, and was read as data; set footerRows to leave it out`;
      this.#context.notice(message, row.line, {
        code: total ? 'TOTAL_ROW_READ' : 'FOOTER_READ',
        facts: { footerRows },
      });
    }
  }

  /** The index from which all of the last rows look like a footer. */
  #footerStart(last: readonly TableRow[]): number {
    const fullest = Math.max(...last.map((row) => filledCells(row).length));
    const spaced = last.filter(isSplitSentence).length * 2 > last.length;
    const apartFrom = this.#setApart.length <= 2 ? (this.#setApart[0] ?? Infinity) : Infinity;
    const above = last.filter(({ line }) => line < apartFrom);
    const hasWordForFigure = ({ cells }: TableRow): boolean =>
      cells.some((cell, at) => !isBlank(cell) && !isFigure(cell) && above.every((row) => isFigure(row.cells[at])));
    const isNote = (row: TableRow): boolean => {
      if (row.line >= apartFrom) return this.#width > 1 ? isText(row) || hasWordForFigure(row) : isRemark(row);
      if (fullest === 1) return isLabelled(row);
      return isRemark(row) && !(spaced && isSplitSentence(row) && reachOf(row) === this.#width);
    };
    const start = last.findLastIndex((row) => !isNote(row) && !this.#isTotal(row, last)) + 1;
    // Rows that all look alike are the table.
    return start > 0 ? start : last.length - Number(last.length > 0 && this.#isTotal(last[last.length - 1], last));
  }

  /** A row that is named as a total, or has only figures where the rows above it start with a name. */
  #isTotal(row: TableRow, last: readonly TableRow[]): boolean {
    if (this.#width < 2) return false;
    if (TOTAL.test(firstText(row))) return true;
    const above = last.slice(0, last.indexOf(row));
    const named = above.length > 1 && above.every(({ cells }) => !isBlank(cells[0]) && !isFigure(cells[0]));
    return named && isBlank(row.cells[0]) && reachOf(row) > 0 && filledCells(row).every(isFigure);
  }
}

/** The data rows of a sample without the footer that the options name. `whole`: the sample ends where the table does. */
export function withoutFooter<T extends TableRow>(rows: readonly T[], options: FooterOptions, whole: boolean): T[] {
  const kept: T[] = [];
  const footerRows = whole ? (options.footerRows ?? 0) : 0;
  const end = new TableEnd<T>(0, { ...options, footerRows }, { notice() {} }, (row) => kept.push(row));
  let previous: T | undefined;
  for (const row of rows.filter((one) => reachOf(one) > 0)) {
    if (previous && hasGap(previous, row)) end.gap(row.line);
    end.add(row);
    previous = row;
  }
  return kept;
}
