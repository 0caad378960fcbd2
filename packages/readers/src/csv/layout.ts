import { RowpipeError, type RunContext, showValue } from '@rowpipe/core';
import { findHeader, isBlank } from '@rowpipe/readers/header';
import { unescapeFormula } from '@rowpipe/text/formulas';
import { type Cells, type CsvDialect, OPEN_QUOTE, QUOTE_ADVICE } from './csv-parser.ts';
import type { CsvReaderOptions } from './csv-reader-options.ts';
import { DELIMITERS, singleQuotedCells, usualDelimiter } from './detect-dialect.ts';
import type { SampledText } from './sampled-text.ts';
import { hasBlankSurplus, type Sample, type SampleRow } from './trial.ts';

/** What the start of a file says about its rows. */
export interface Layout {
  readonly source: string;
  readonly dialect: CsvDialect;
  readonly names: readonly string[];
  /** The most cells in a row. Those past the names must be blank. */
  readonly width: number;
  /** Data starts after this line. */
  readonly headerLine: number;
  /** As the file has them; none without a header. */
  readonly headerCells: Cells;
}

function noticeDialect(dialect: CsvDialect, sample: Sample, options: CsvReaderOptions, context: RunContext): void {
  const usual = { delimiter: usualDelimiter(sample.input.source), quote: '"', escape: undefined };
  for (const name of ['delimiter', 'quote', 'escape'] as const) {
    if (options[name] !== undefined || dialect[name] === usual[name]) continue;
    context.notice(`the ${name} was taken to be ${showValue(dialect[name])}; set ${name} if it is another`, undefined, {
      code: 'DIALECT_DETECTED',
      facts: { [name]: dialect[name] ?? null, options: [name] },
    });
  }
  if (dialect.trim && !options.trim) {
    context.notice('the spaces around cells were taken off; set trim to false to keep them', undefined, {
      code: 'DIALECT_DETECTED',
      facts: { trim: true, options: ['trim'] },
    });
  }
  if (options.lineEnd === undefined && /\r./.test(sample.text) && !sample.text.includes('\n')) {
    context.notice('lines were taken to end in CR; set lineEnd if they do not', undefined, {
      code: 'DIALECT_DETECTED',
      facts: { lineEnd: '\r' },
    });
  }
}

/**
 * The most cells that a row may have, where many rows end in blank ones that the header lacks. A lone row like that
 * may have a stray delimiter, which moves its values to the wrong columns.
 */
function widthWithSurplus(body: readonly SampleRow[], width: number): number {
  const lengths = body.filter((row) => hasBlankSurplus(row, width)).map(({ cells }) => cells.length);
  const [longest = width, shared = longest] = lengths.sort((a, b) => b - a);
  if (lengths.length * 2 > body.length) return shared;
  // A stray delimiter leaves a blank surplus only in a row whose last column is blank.
  const lastIsFilled = body.every(({ cells }) => cells.length < width || !isBlank(cells[width - 1]));
  const hasRegular = body.some(({ cells }) => cells.length === width);
  return lengths.length > 1 && lastIsFilled && hasRegular ? shared : width;
}

/** A nameless cell of the header for which no row has a cell would put values under the wrong names. */
function checkStrayDelimiters(header: SampleRow, body: readonly SampleRow[], source: string): void {
  const named = header.cells.filter((cell) => !isBlank(cell)).length;
  const gap = header.cells.findIndex(isBlank);
  if (gap < 0 || gap >= named || body.length < 2 || body.some(({ cells }) => cells.length !== named)) return;
  const message = `cell ${gap + 1} of the header has no name, and the rows have only as many cells as there are names`;
  const details = {
    source,
    line: header.line,
    hint: 'Take the stray delimiter out of the header, or set columns.',
    facts: { options: ['columns'] },
  };
  throw new RowpipeError('AMBIGUOUS_INPUT', message, details);
}

/** One column may be a title that was taken for the header. */
function noticeUnusedDelimiter(body: readonly SampleRow[], used: string, context: RunContext): void {
  for (const delimiter of DELIMITERS.filter((other) => other !== used)) {
    const holding = body.filter(({ cells }) => cells[0]?.includes(delimiter));
    if (holding.length * 2 <= body.length) continue;
    const finding = `the file was read as one column, though most rows hold ${showValue(delimiter)}`;
    context.notice(`${finding}; set delimiter and headerOffset if it has more`, holding[0].line, {
      code: 'READ_AS_ONE_COLUMN',
      facts: { delimiter, options: ['delimiter'] },
    });
  }
}

export async function findLayout(
  sampled: SampledText,
  options: CsvReaderOptions,
  context: RunContext,
): Promise<Layout> {
  const { dialect, sample, table, rows } = await sampled.detect();
  const { source } = sample.input;
  noticeDialect(dialect, sample, options, context);
  const plain =
    options.escapeFormulas === false ? rows : rows.map((row) => ({ ...row, cells: row.cells.map(unescapeFormula) }));
  // The lines above the offset are gone already.
  const headerOffset = options.headerOffset === undefined ? undefined : 0;
  const { names, line: headerLine } = findHeader(plain, { ...options, headerOffset }, context, source);
  const header = rows.find(({ line }) => line === headerLine);
  if (header && header.marks & OPEN_QUOTE && !options.columns) {
    const details = { source, line: headerLine, ...QUOTE_ADVICE };
    throw new RowpipeError('MALFORMED_INPUT', 'a quote opens a cell of the header and does not close it', details);
  }

  const body = table.slice(header ? 1 : 0);
  if (header && !options.columns) {
    checkStrayDelimiters(header, body, source);
    if (names.length === 1 && options.delimiter === undefined) noticeUnusedDelimiter(body, dialect.delimiter, context);
  }

  if (options.quote === undefined && dialect.quote !== "'" && singleQuotedCells({ table, width: names.length }) > 0) {
    context.notice("a column's values are in single quotes, which were kept; set quote to take them off", undefined, {
      code: 'QUOTES_KEPT',
      facts: { quote: "'", options: ['quote'] },
    });
  }

  const headerCells = header?.cells ?? [];
  let width = Math.max(names.length, headerCells.length);
  if (options.columns && !headerCells.slice(names.length).every(isBlank)) width = names.length;
  const widest = widthWithSurplus(body, width);
  if (widest > width) {
    context.notice('rows have more cells than there are columns; those are blank, and were left out', header?.line, {
      code: 'TRAILING_DELIMITER',
    });
    width = widest;
  }
  return { source, dialect: { ...dialect, nullTokens: options.nullTokens }, names, width, headerLine, headerCells };
}
