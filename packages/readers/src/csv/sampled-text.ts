import type { RunContext } from '@rowpipe/core';
import type { SourceFile } from '@rowpipe/files/disks';
import { DEFAULT_MAX_COLUMNS, HEADER_SAMPLE } from '@rowpipe/readers/header';
import { type FileKind, MARKUP_KINDS } from '@rowpipe/readers/kinds';
import { decodeText, Lookahead } from '@rowpipe/readers/text';
import { type ParseInput, recordTooLong } from './csv-parser.ts';
import { type CsvReaderOptions, DEFAULT_MAX_RECORD_SIZE } from './csv-reader-options.ts';
import { bestDelimiters, detectDialect } from './detect-dialect.ts';
import { type Preamble, pastPreamble } from './preamble.ts';
import type { Sample, Trial } from './trial.ts';

const SAMPLE_SIZE = 64 * 1024;

/** Where a sample of so many lines or characters ends, if the text is long enough to tell. */
function sampleEnd(text: string, lines: number, size: number): number | undefined {
  let count = 0;
  let end = 0;
  for (const { index } of text.slice(0, size).matchAll(/\r\n?|\n/g)) {
    end = index + 1;
    if (++count === lines) return end;
  }
  return text.length >= size ? end : undefined;
}

/** A file's text, whose start is looked at before it is read. */
export class SampledText {
  readonly #pieces: Lookahead<string>;
  readonly #preamble: Preamble = { lines: 0 };
  readonly #options: CsvReaderOptions;
  readonly #file: SourceFile;
  #seen = '';
  /** Kept for later if reading fails past the start, so that the rows before the failure still come out. */
  #failure: { readonly error: unknown } | undefined;

  constructor(file: SourceFile, options: CsvReaderOptions, context: RunContext) {
    // A table without a header, or in a dialect of its own, may start with a cell that holds JSON.
    const isDescribed = options.header === false || options.delimiter !== undefined;
    const refuses: readonly FileKind[] = isDescribed ? MARKUP_KINDS : [...MARKUP_KINDS, 'json'];
    const text = decodeText(file, options, context, { name: 'CSV', refuses });
    this.#pieces = new Lookahead(pastPreamble(text, options.headerOffset ?? 0, this.#preamble));
    this.#options = options;
    this.#file = file;
  }

  get input(): ParseInput {
    const { maxRecordSize = DEFAULT_MAX_RECORD_SIZE, maxColumns = DEFAULT_MAX_COLUMNS } = this.#options;
    return { source: this.#file.name, firstLine: this.#preamble.lines + 1, maxRecordSize, maxColumns };
  }

  /** The options, with what the file itself declares. */
  get #known(): CsvReaderOptions {
    return { ...this.#options, delimiter: this.#options.delimiter ?? this.#preamble.delimiter };
  }

  #sampleOf(lines: number, size: number): Sample {
    const seen = this.#seen;
    const end = sampleEnd(seen, lines, size);
    const whole = end === undefined && this.#pieces.ended && !this.#failure;
    const lastLineEnd = Math.max(seen.lastIndexOf('\n'), seen.lastIndexOf('\r'));
    return { text: whole ? seen : seen.slice(0, end ?? lastLineEnd + 1), whole, input: this.input };
  }

  async #gather(lines: number, size: number): Promise<Sample> {
    const isFull = (): boolean => sampleEnd(this.#seen, lines, size) !== undefined;
    const add = (piece: string): boolean => {
      this.#seen += piece;
      return (this.#seen.length >= size || /[\r\n]/.test(piece)) && isFull();
    };
    // A slow stream need only show its header and one row that agrees with it.
    const willDo = (): boolean => {
      if (this.#file.localPath !== undefined) return false;
      const [best, ...equals] = bestDelimiters(this.#sampleOf(lines, size), this.#known);
      return equals.length === 0 && best.table.length >= (this.#options.header === false ? 1 : 2);
    };
    try {
      if (!isFull()) await this.#pieces.gather({ add, willDo });
    } catch (error) {
      this.#failure = { error };
    }
    return this.#sampleOf(lines, size);
  }

  /** Reads the start of the file in its dialect. The sample is a fixed stretch of text, however that arrives. */
  async detect(): Promise<Trial & { readonly sample: Sample }> {
    for (let scale = 1; ; scale *= 4) {
      const sample = await this.#gather(HEADER_SAMPLE * scale, SAMPLE_SIZE * scale);
      const trial = await detectDialect(sample, this.#known);
      if (trial.table.length > 0) return { ...trial, sample };
      if (trial.failure && (sample.whole || trial.failure.code === 'LIMIT_EXCEEDED')) throw trial.failure;
      if (sample.whole) return { ...trial, sample };
      if (this.#failure) throw this.#failure.error;
      // Comments, empty lines or one long record have filled the sample.
      if (Math.min(this.#seen.length, SAMPLE_SIZE * scale) > sample.input.maxRecordSize) {
        throw recordTooLong(sample.input, sample.input.firstLine + trial.rows.length);
      }
    }
  }

  /** The next piece of the text, from its start. */
  async next(): Promise<string | undefined> {
    const seen = this.#seen;
    this.#seen = '';
    if (seen !== '') return seen;
    if (this.#failure) throw this.#failure.error;
    return this.#pieces.next();
  }

  close(): Promise<void> {
    return this.#pieces.close();
  }
}
