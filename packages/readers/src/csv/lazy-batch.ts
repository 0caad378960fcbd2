import { type BlockBatch, type CsvBlock, detach, type ReadBatch, type Row, spansOf } from '@rowpipe/core';
import { countLineBreaks } from '@rowpipe/readers/text';

type Parse = (text: string, line: number) => ReadBatch;

/**
 * A block of CSV as a batch, whose rows are made only if they are asked for. It is a class because the getters of an
 * object literal are allocated in the old generation, from where they would keep every block's text alive.
 */
export class LazyBatch implements ReadBatch, BlockBatch {
  readonly csv: CsvBlock;
  readonly source: string;
  readonly #line: number;
  readonly #parse: Parse;
  #made: ReadBatch | undefined;

  constructor(csv: CsvBlock, line: number, source: string, parse: Parse) {
    this.csv = csv;
    this.source = source;
    this.#line = line;
    this.#parse = parse;
  }

  get #all(): ReadBatch {
    this.#made ??= this.#parse(this.csv.text, this.#line);
    return this.#made;
  }

  get rows(): ReadBatch['rows'] {
    return this.#all.rows;
  }

  get lines(): ReadBatch['lines'] {
    return this.#all.lines;
  }

  pick(indexes: readonly number[]): ReadBatch {
    const { csv, source } = this;
    const picked = { rows: [] as Row[], lines: [] as number[], source };
    let at = 0;
    let line = this.#line;
    for (const [start, end] of spansOf(csv, indexes)) {
      line += countLineBreaks(csv.text.slice(at, start));
      at = start;
      const { rows, lines = [] } = this.#parse(detach(csv.text.slice(start, end)), line);
      for (const row of rows) picked.rows.push(row);
      for (const one of lines) picked.lines.push(one);
    }
    return picked;
  }
}
