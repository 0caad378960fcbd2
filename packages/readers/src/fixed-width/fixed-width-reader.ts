import {
  checkArgument,
  checkOptions,
  invalidOption,
  is,
  type OptionChecks,
  type Problem,
  type ReadBatch,
  type Reader,
  type Row,
  type RunContext,
} from '@rowpipe/core';
import {
  isSourceLocation,
  openSources,
  SOURCE_FILE_OPTIONS,
  type SourceFileOptions,
  type SourceLocation,
} from '@rowpipe/files/disks';
import { FOOTER_OPTIONS, type FooterOptions, rowMaker, TableEnd, type TableRow } from '@rowpipe/readers/header';
import { MARKUP_KINDS } from '@rowpipe/readers/kinds';
import { DEFAULT_MAX_RECORD_SIZE } from '@rowpipe/readers/scanning';
import { decodeText, TEXT_OPTIONS } from '@rowpipe/readers/text';
import { type Layout, placeLayout, Ruler } from '@rowpipe/text/layout';
import { LineSlicer } from './line-slicer.ts';
import { splitLines } from './split-lines.ts';

export interface FixedWidthReaderOptions extends SourceFileOptions, FooterOptions {
  /** Where the columns are. */
  readonly layout: Layout;
  /** Any iconv name. By default it is detected, but for a layout in bytes it is UTF-8. */
  readonly encoding?: string;
  /** The number of lines to skip at the start, empty ones included. */
  readonly headerOffset?: number;
  /** `true` if a line of column names follows those. It is skipped too; the names come from the layout. */
  readonly header?: boolean;
  /** Texts that mean null, as a blank column does. None by default. */
  readonly nullTokens?: readonly string[];
  /** The most characters that a line may have. Default 32 × 1024 × 1024. */
  readonly maxRecordSize?: number;
}

export const FIXED_WIDTH_READER_OPTIONS: OptionChecks<FixedWidthReaderOptions> = {
  ...SOURCE_FILE_OPTIONS,
  ...TEXT_OPTIONS,
  ...FOOTER_OPTIONS,
  layout: is.required(is.either(is.list, is.object)),
  headerOffset: is.integer(0),
  header: is.boolean,
  nullTokens: is.listOf(is.string),
  maxRecordSize: is.integer(1),
};

/** The lines of a file up to the footer that the options name. */
async function* withoutFooter(
  chunks: AsyncIterable<string[]>,
  options: FixedWidthReaderOptions,
  context: RunContext,
): AsyncGenerator<string[]> {
  const { header = false, headerOffset = 0 } = options;
  let passed: string[] = [];
  let [line, filled] = [0, 0];
  const pass = (row: TableRow): void => {
    passed.push(row.cells[0] as string);
  };
  const end = new TableEnd(1, options, context, pass);
  for await (const texts of chunks) {
    for (const text of texts) {
      const row = { cells: [text], line: ++line };
      const empty = text.trim() === '';
      if (line > headerOffset && !empty) filled++;
      if (filled <= Number(header)) pass(row);
      else {
        if (empty) end.gap(line);
        end.add(row, empty);
      }
    }
    yield passed;
    passed = [];
  }
  end.end([]);
}

async function byteRuler(encoding: string): Promise<Ruler> {
  const { default: iconv } = await import('iconv-lite');
  if (!iconv.encodingExists(encoding)) throw invalidOption('encoding', `"${encoding}" is not known`);
  return new Ruler((text) => iconv.encode(text, encoding).length);
}

/**
 * Reads lines whose columns are at fixed positions. Values are text without their padding, and a blank column
 * is null. A line of the wrong length is rejected.
 *
 * @example
 * fixedWidthReader('accounts.txt', { layout: { id: 6, name: 30, balance: 12 } });
 */
export function fixedWidthReader<T = Row>(
  location: SourceLocation,
  options: FixedWidthReaderOptions,
): Reader<NoInfer<T>> {
  checkArgument('fixedWidthReader', 'the location', location, isSourceLocation);
  checkOptions('fixedWidthReader', options ?? {}, FIXED_WIDTH_READER_OPTIONS);
  const layout = placeLayout('fixedWidthReader', options.layout);
  const { header = false, headerOffset = 0, maxRecordSize = DEFAULT_MAX_RECORD_SIZE } = options;
  const names = layout.columns.map(({ name }) => name);
  const nullTokens = new Set<string | null>(options.nullTokens);
  const makeRow = rowMaker(names);
  // Positions in bytes mean nothing under an encoding that was guessed.
  const bytesOf = layout.unit === 'bytes' ? (options.encoding ?? 'UTF-8') : undefined;

  async function* batchesOf(
    chunks: AsyncIterable<string[]>,
    slicer: LineSlicer,
    source: string,
  ): AsyncGenerator<ReadBatch> {
    let line = 0;
    let headerDue = header;
    for await (const texts of chunks) {
      const rows: Row[] = [];
      const lines: number[] = [];
      const problems = new Map<number, readonly Problem[]>();
      for (const text of texts) {
        if (++line <= headerOffset) continue;
        if (headerDue) {
          headerDue = text.trim() === '';
          continue;
        }
        const sliced = slicer.slice(text);
        if (!sliced) continue;
        const { cells, problem } = sliced;
        if (problem) problems.set(rows.length, [problem]);
        rows.push(makeRow(nullTokens.size > 0 ? cells.map((cell) => (nullTokens.has(cell) ? null : cell)) : cells));
        lines.push(line);
      }
      if (rows.length > 0) yield { rows, lines, source, problems: problems.size > 0 ? problems : undefined };
    }
  }

  const reader: Reader = {
    async *read(context) {
      const slicer = new LineSlicer(layout, bytesOf === undefined ? new Ruler() : await byteRuler(bytesOf));
      let described = false;
      for await (const file of openSources(location, options, context)) {
        if (!described) context.describe({ source: file.name, columns: names.map((name) => ({ name })) });
        described = true;
        const text = decodeText(file, { encoding: bytesOf ?? options.encoding }, context, {
          name: 'fixed-width text',
          refuses: MARKUP_KINDS,
        });
        const lines = splitLines(text, file.name, maxRecordSize);
        const hasFooter = options.footerRows || options.endAt !== undefined;
        yield* batchesOf(hasFooter ? withoutFooter(lines, options, context) : lines, slicer, file.name);
      }
    },
  };
  return reader as Reader<T>;
}
