import { RowpipeError, showValue } from '@rowpipe/core';
import type { CsvDialect } from './csv-parser.ts';
import type { CsvReaderOptions } from './csv-reader-options.ts';
import { fullTrial, quickTrial, type Sample, type Trial } from './trial.ts';

export const DELIMITERS = [',', ';', '\t', '|'];

/** The delimiter that a file's name promises. */
export const usualDelimiter = (name: string): string => (/\.(?:tsv|tab)(?:\.gz)?(?:$|[?#])/i.test(name) ? '\t' : ',');

function dialectWith(delimiter: string, options: CsvReaderOptions): CsvDialect {
  const { quote = '"', lineEnd, comment, trim } = options;
  return { delimiter, quote, escape: options.escape === quote ? undefined : options.escape, lineEnd, comment, trim };
}

/** The delimiters that read a sample best. Several are left only where nothing tells them apart. */
export function bestDelimiters(sample: Sample, options: CsvReaderOptions): Trial[] {
  const tried = (delimiter: string): Trial => quickTrial(sample, dialectWith(delimiter, options), options);
  if (options.delimiter !== undefined) return [tried(options.delimiter)];
  const usual = tried(usualDelimiter(sample.input.source));
  const named = usual.dialect.delimiter === '\t';
  if (named && usual.width > 1) return [usual];
  const present = DELIMITERS.filter((delimiter) => delimiter !== options.quote && sample.text.includes(delimiter));
  const trials = present.map(tried).filter(({ width }) => width > 1);
  if (trials.length === 0) return [usual];

  const keep = (among: Trial[], wanted: (trial: Trial) => boolean): Trial[] =>
    among.some(wanted) ? among.filter(wanted) : among;
  const most = (among: Trial[], measure: (trial: Trial) => number): Trial[] =>
    keep(among, (trial) => measure(trial) === Math.max(...among.map(measure)));
  let best = most(trials, ({ support }) => support);
  // The wrong delimiter cuts into quoted cells, and leaves their quotes behind.
  best = keep(best, ({ table }) => !table[0].cells.some((cell) => cell?.includes(options.quote || '"')));
  best = keep(best, ({ width }) => width === options.columns?.length);
  // Values often hold commas, semicolons and pipes, but hardly ever tabs.
  best = keep(best, ({ dialect }) => dialect.delimiter === '\t');
  if (options.header !== false) return most(best, ({ width }) => width);
  // Without a header, a count of cells says little: decimal commas and lists split every row alike.
  const decimalCommas = !/(?<!\d),|,(?!\d)|,\d+,/.test(sample.text);
  best = keep(best, ({ dialect }) => !decimalCommas || dialect.delimiter !== ',');
  return keep(best, ({ dialect }) => dialect.delimiter !== '|');
}

function hasSpacedDelimiters({ table, width }: Trial): boolean {
  const spaced = (cell: string | null): boolean => cell?.startsWith(' ') === true;
  if (width < 2 || !table[0].cells.slice(1).every(spaced)) return false;
  // Not all of them: here a quoted cell after a space is split at its own delimiters.
  const later = table.slice(1).flatMap(({ cells }) => cells.slice(1).filter((cell) => cell !== null));
  return later.filter(spaced).length * 2 >= later.length;
}

/** Rarer ways to quote that the sample has signs of. One is taken only if the usual way fails and it does better. */
function otherQuotings({ text }: Sample, dialect: CsvDialect, options: CsvReaderOptions): CsvDialect[] {
  const others: CsvDialect[] = [];
  // Any other backslash, as in `C:\temp`, shows that the file does not escape them.
  const escapes: string[] = text.match(/\\./gs) ?? [];
  if (options.escape === undefined && escapes.includes('\\"') && escapes.every((pair) => `"'\\`.includes(pair[1]))) {
    others.push({ ...dialect, escape: '\\' });
  }
  if (mayUseSingleQuotes(text, dialect, options)) others.push({ ...dialect, quote: "'" });
  return others;
}

function mayUseSingleQuotes(text: string, { delimiter }: CsvDialect, options: CsvReaderOptions): boolean {
  const opensCell = (quote: string): boolean =>
    text.startsWith(quote) || [delimiter, '\n', '\r'].some((before) => text.includes(before + quote));
  return options.quote === undefined && opensCell("'") && !opensCell('"');
}

/** How many cells stand in single quotes, in the column that has the most of them and no other value. */
export function singleQuotedCells({ table, width }: Pick<Trial, 'table' | 'width'>): number {
  const isQuoted = (cell: string | null): boolean => /^'.*'$/s.test(cell ?? '');
  const columns = Array.from({ length: width }, (_, index) =>
    table.map(({ cells }) => cells[index]).filter((cell, row) => cell && (row > 0 || isQuoted(cell))),
  );
  return Math.max(0, ...columns.map((cells) => (cells.every(isQuoted) ? cells.length : 0)));
}

/** Settles what the options leave open, and gives the sample as that dialect reads it. */
export async function detectDialect(sample: Sample, options: CsvReaderOptions): Promise<Trial> {
  const [best, ...equals] = bestDelimiters(sample, options);
  if (equals.length > 0) {
    const facts = {
      option: 'delimiter',
      options: ['delimiter'],
      choices: [best, ...equals].map(({ dialect }) => dialect.delimiter),
    };
    const choices = facts.choices.map((delimiter) => showValue(delimiter)).join(' or ');
    const details = { source: sample.input.source, line: best.table[0].line, hint: 'Set delimiter.', facts };
    throw new RowpipeError('AMBIGUOUS_INPUT', `the cells could be separated by ${choices}`, details);
  }
  let trial = await fullTrial(sample, best.dialect, options);
  if (options.trim === undefined && options.header !== false && hasSpacedDelimiters(trial)) {
    const trimmed = await fullTrial(sample, { ...trial.dialect, trim: true }, options);
    if (trimmed.fitting >= trial.fitting) trial = trimmed;
  }
  if (mayUseSingleQuotes(sample.text, trial.dialect, options) && singleQuotedCells(trial) > 1) {
    const unquoted = await fullTrial(sample, { ...trial.dialect, quote: "'" }, options);
    if (unquoted.fitting >= trial.fitting && !unquoted.failure) return unquoted;
  }
  const irregular = trial.table.length - trial.fitting;
  if (irregular === 0 && !trial.failure) return trial;
  for (const dialect of otherQuotings(sample, trial.dialect, options)) {
    const other = await fullTrial(sample, dialect, options);
    if (other.fitting > trial.fitting && (other.table.length - other.fitting) * 2 <= irregular) return other;
  }
  return trial;
}
