import { type Column, RowpipeError, type SaveContext, suggestName, toText } from '@rowpipe/core';
import { isOwnDecimal, type TableWriter } from '@rowpipe/savers/columns';
import { type EncodedFile, escapeUnwritable } from '@rowpipe/savers/file';
import { needsFormulaEscape } from '@rowpipe/text/formulas';
import { bareEncoder, bareProblem, mendBare } from './bare-cells.ts';
import type { CsvSaverOptions } from './csv-saver-options.ts';
import type { Encoder, Style } from './encoder.ts';
import { DELIMITERS, type ExistingTable, existingTable } from './existing-table.ts';
import { fastEncoder, fitsFastEncoder } from './fast-encoder.ts';
import { libraryEncoder } from './library-encoder.ts';

const openEncoder = async (style: Style): Promise<Encoder> =>
  style.quote === '' ? bareEncoder(style) : fitsFastEncoder(style) ? fastEncoder(style) : libraryEncoder(style);

function styleOf(file: EncodedFile, existing: ExistingTable, options: CsvSaverOptions, context: SaveContext): Style {
  const { quote = '"', nullToken = '', quoteAll = false, escapeFormulas = true } = options;
  const tabs = /\.(?:tsv|tab)(?:\.gz)?(?:$|[?#])/i.test(file.name);
  return {
    delimiter: options.delimiter ?? existing.delimiter ?? (tabs ? '\t' : ','),
    lineEnd: options.lineEnd ?? existing.lineEnd ?? '\n',
    quote: quote || '',
    escape: options.escape ?? (quote || ''),
    nullToken,
    quoteAll,
    alsoQuoted: '',
    textOf(cell) {
      if (typeof cell === 'number') return `${cell}`;
      if (typeof cell !== 'string') return isOwnDecimal(cell) ? cell.text : toText(cell);
      if (!escapeFormulas || !needsFormulaEscape(cell)) return cell;
      context.notice(
        "text that a spreadsheet would run as a formula got a leading '; escapeFormulas turns this off",
        undefined,
        { code: 'FORMULA_ESCAPED' },
      );
      return `'${cell}`;
    },
  };
}

function cellCheck({ encoding }: EncodedFile, { maxLengths }: CsvSaverOptions): TableWriter['check'] {
  const limits = maxLengths && new Map(Object.entries(maxLengths));
  if (!limits && encoding.isUtf8) {
    const { isWellFormed } = String.prototype;
    return (cell) => (typeof cell !== 'string' || isWellFormed.call(cell) ? undefined : encoding.check(cell));
  }
  return (cell, column) => {
    const text = toText(cell);
    const most = limits?.get(column) ?? text.length;
    if (text.length <= most || [...text].length <= most) return encoding.check(text);
    const reason = `is longer than ${most} character${most === 1 ? '' : 's'}`;
    return { reason, reasonCode: 'TOO_LONG', facts: { max: most, unit: 'characters' } };
  };
}

function checkLimits(names: readonly string[], { maxLengths = {} }: CsvSaverOptions): void {
  const unknown = Object.keys(maxLengths).find((name) => !names.includes(name));
  if (unknown === undefined || names.length === 0) return;
  const hint = suggestName(unknown, names);
  throw new RowpipeError('COLUMN_MISMATCH', `maxLengths: there is no column "${unknown}"`, { hint });
}

/** Writes a table's header and rows to a file as CSV. */
export async function csvWriter(
  file: EncodedFile,
  options: CsvSaverOptions,
  context: SaveContext,
): Promise<TableWriter> {
  const { encoding } = file;
  const { header = true } = options;
  const existing = file.existing ? await existingTable(file.existing.head, options, file.name) : {};
  const style = styleOf(file, existing, options, context);
  const send = (data: string | Buffer): Promise<void> => file.write(encoding.isUtf8 ? data : data.toString());
  const noteEmptyRow = (): void =>
    context.notice("a row has no value at all; csvReader reads such rows only with emptyRows: 'keep'", undefined, {
      code: 'EMPTY_ROW_WRITTEN',
    });
  const isBare = style.quote === '';
  const check = cellCheck(file, options);
  let encode: Encoder | undefined;

  async function writeHeader(names: readonly string[]): Promise<void> {
    const field = names.find((name) => encoding.check(name));
    if (field !== undefined && !names.includes('_error')) {
      const details = {
        source: file.name,
        field,
        hint: 'Rename the column, or set another encoding.',
        facts: { options: ['encoding'] },
      };
      throw new RowpipeError('INVALID_VALUE', `the column's name ${encoding.check(field)?.reason}`, details);
    }
    const unquotable = isBare ? names.find((name) => bareProblem(style, name)) : undefined;
    if (unquotable !== undefined) {
      const details = {
        source: file.name,
        field: unquotable,
        hint: 'Rename the column, or set quote.',
        facts: { options: ['quote'] },
      };
      throw new RowpipeError('INVALID_VALUE', "the column's name cannot be written without quotes", details);
    }
    // Another delimiter in the header would leave a reader in doubt.
    const encodeHeader = await openEncoder({ ...style, alsoQuoted: DELIMITERS });
    await send(encodeHeader([field === undefined ? names : names.map((name) => escapeUnwritable(name, encoding))]));
  }

  return {
    existing: header ? existing.firstRow : undefined,
    check: isBare ? (cell, column) => bareProblem(style, cell) ?? check?.(cell, column) : check,
    mend: (text) => escapeUnwritable(isBare ? mendBare(style, text) : text, encoding),
    async start(columns: readonly Column[]) {
      const names = columns.map(({ name }) => name);
      checkLimits(names, options);
      if (names.length === 0) return;
      if (file.existing?.endsWithNewline === false) await file.write(style.lineEnd);
      if (header && !existing.firstRow) await writeHeader(names);
      encode = await openEncoder(names.length === 1 ? { ...style, alsoQuoted: DELIMITERS } : style);
    },
    async write(rows) {
      for (const cells of rows) {
        if (cells.length === 1 || (cells[0] ?? null) !== null || cells.some((cell) => cell !== null)) continue;
        noteEmptyRow();
      }
      if (encode) await send(encode(rows));
    },
  };
}
