import { parseLayout } from '@rowpipe/readers/fixed-width';
import type { Command } from 'commander';
import { type FlagGroup, givenFlags } from './flag-group.ts';
import { parse } from './flag-values.ts';

export const READING_FLAGS: FlagGroup = {
  heading: 'Reading',
  flags: [
    { flag: '--delimiter <text>', help: 'between CSV cells; "tab" for a tab; detected by default', parse: parse.sign },
    { flag: '--quote <sign>', help: 'around CSV cells' },
    { flag: '--no-quote', help: 'CSV cells are never quoted' },
    { flag: '--escape <sign>', help: 'before a quote inside a quoted cell' },
    { flag: '--comment <text>', help: 'skip CSV lines that start with this' },
    { flag: '--line-end <name>', help: 'lf, crlf or cr; by default each ends a row', parse: parse.lineEnd },
    { flag: '--trim', help: 'take off the spaces around CSV cells' },
    { flag: '--no-trim', help: 'keep them, even after every delimiter' },
    { flag: '--encoding <name>', help: 'such as windows-1252; detected by default' },
    { flag: '--header-offset <n>', help: 'rows above the header; detected by default', parse: parse.count },
    {
      flag: '--footer-rows <n>',
      help: 'rows to leave out at the end; notes are detected by default',
      parse: parse.count,
    },
    { flag: '--end-at <text>', help: 'end the table before the row that starts with this; "" for an empty row' },
    { flag: '--columns <a,b>', help: 'names for a file without a header, or the columns to copy', parse: parse.names },
    { flag: '--header', help: 'with --columns or --layout: there is a header, to be passed over' },
    { flag: '--no-header', help: 'the first row is data' },
    { flag: '--null <token>', help: 'text that means null; may be repeated', parse: parse.each },
    { flag: '--long-rows <action>', help: 'for a row with too many cells', choices: ['reject', 'cut'] },
    { flag: '--empty-rows <action>', help: 'for a row of nothing but delimiters', choices: ['skip', 'keep'] },
    { flag: '--no-escape-formulas', help: "neither add nor remove the ' before a CSV formula" },
    { flag: '--path <path>', help: 'where the records are in JSON or XML, such as data.items' },
    { flag: '--lists <a,b>', help: 'XML elements that are lists even when there is one', parse: parse.names },
    { flag: '--markup <a,b>', help: 'XML elements whose content is kept as XML text', parse: parse.names },
    { flag: '--attribute-prefix <text>', help: 'put before the name of each XML attribute' },
    { flag: '--sheet <name>', help: "a workbook's sheet, by name or by position from 1" },
    { flag: '--member <name>', help: 'the file to read in a zip archive that holds several' },
    { flag: '--layout <file>', help: 'the columns of a fixed-width file, in JSON or CSV', parse: parse.fileText },
  ],
};

export const LIMIT_FLAGS: FlagGroup = {
  heading: 'Limits on the source',
  flags: [
    { flag: '--max-record-size <n>', help: 'characters in one record', parse: parse.count },
    { flag: '--max-columns <n>', help: 'columns in one row', parse: parse.count },
    { flag: '--max-depth <n>', help: 'levels of nesting', parse: parse.count },
    { flag: '--max-unpacked-size <n>', help: 'bytes that a packed file unpacks to', parse: parse.count },
  ],
};

export const WRITING_FLAGS: FlagGroup = {
  heading: 'Writing a file (a reading flag that the source does not take applies here)',
  flags: [
    { flag: '--append', help: 'add to the file instead of replacing it' },
    { flag: '--bom', help: 'start with a byte-order mark, by which Excel knows UTF-8' },
    { flag: '--quote-all', help: 'quote every CSV cell that is not null' },
    { flag: '--extended-json', help: "write MongoDB's Extended JSON; the default from MongoDB" },
    { flag: '--no-extended-json', help: 'write plain JSON' },
    {
      flag: '--compression <name>',
      help: 'of Parquet; snappy by default',
      choices: ['snappy', 'gzip', 'brotli', 'none'],
    },
    { flag: '--row-group-size <n>', help: 'the most rows in a Parquet row group', parse: parse.count },
    { flag: '--target-line-end <name>', help: 'lf (default), crlf or cr', parse: parse.lineEnd },
    { flag: '--target-delimiter <text>', help: 'between CSV cells', parse: parse.sign },
    { flag: '--target-encoding <name>', help: 'UTF-8 by default' },
    { flag: '--target-columns <a,b>', help: 'the columns to write, in order', parse: parse.names },
    { flag: '--no-target-header', help: 'write no header' },
    { flag: '--target-null <token>', help: 'the text of a null' },
    { flag: '--target-path <path>', help: 'where the records go in JSON or XML' },
    { flag: '--target-sheet <name>', help: "the XLSX sheet's name" },
    { flag: '--target-layout <file>', help: 'the columns of a fixed-width file', parse: parse.fileText },
  ],
};

/** The reader's options that the flags set. */
export async function readingOptions(command: Command): Promise<Record<string, unknown>> {
  const { null: nullTokens, ...options } = givenFlags(command, READING_FLAGS, LIMIT_FLAGS);
  return { ...options, nullTokens, layout: await layoutOf(options.layout) };
}

/** The file saver's options that the flags set. */
export async function writingOptions(command: Command): Promise<Record<string, unknown>> {
  const { targetNull: nullToken, ...flags } = givenFlags(command, WRITING_FLAGS);
  const unprefixed = (name: string): string => name.replace(/^target(.)/, (_, first: string) => first.toLowerCase());
  return {
    ...Object.fromEntries(Object.entries(flags).map(([name, value]) => [unprefixed(name), value])),
    nullToken,
    layout: await layoutOf(flags.targetLayout),
  };
}

async function layoutOf(file: unknown): Promise<unknown> {
  if (file === undefined) return undefined;
  const { path, text } = file as ReturnType<typeof parse.fileText>;
  return parseLayout(text, path);
}
