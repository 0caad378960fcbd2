import { checkArgument, checkOptions, Decimal, is, type OptionChecks, type Saver, toText } from '@rowpipe/core';
import { isTargetLocation, type TargetLocation } from '@rowpipe/files/disks';
import { COLUMN_OPTIONS, type ColumnOptions, tabulate } from '@rowpipe/savers/columns';
import {
  escapeUnwritable,
  FILE_OPTIONS,
  type FileSaverOptions,
  fileFrame,
  type TextEncoding,
} from '@rowpipe/savers/file';
import { escapeHtml } from './escape-html.ts';

export interface HtmlSaverOptions extends FileSaverOptions, ColumnOptions {
  /** Writes the `<table>` element alone, to be put into a page of your own. */
  readonly fragment?: boolean;
  /** The table's caption, and the page's title. */
  readonly title?: string;
  /** `false` leaves out the row of column names. */
  readonly header?: boolean;
  /** The text of a null cell. Empty by default. */
  readonly nullToken?: string;
}

export const HTML_SAVER_OPTIONS: OptionChecks<HtmlSaverOptions> = {
  ...FILE_OPTIONS,
  ...COLUMN_OPTIONS,
  fragment: is.boolean,
  title: is.string,
  header: is.boolean,
  nullToken: is.string,
};

const STYLE = `body { font-family: system-ui, sans-serif; }
table { border-collapse: collapse; }
caption { font-weight: bold; padding: 0.5em; }
th, td { border: 1px solid #bbb; padding: 0.25em 0.6em; text-align: left; vertical-align: top; white-space: pre-wrap; }
th { background: #eee; position: sticky; top: 0; }
td.number { text-align: right; }`;

/** A browser drops NUL, and replaces half a surrogate pair. */
const NOT_IN_HTML = /[\0\p{Cs}]/u;

/** Escapes text, with a character reference for whatever the encoding lacks. */
function escaperFor(encoding: TextEncoding): (text: string) => string {
  if (encoding.isUtf8) return escapeHtml;
  const reference = (character: string): string =>
    encoding.lacks(character) ? `&#${character.codePointAt(0)};` : character;
  return (text) => escapeHtml(text).replace(/[^\t\n -Za-z]/gu, reference);
}

const pageStart = (charset: string, title: string): string =>
  `<!DOCTYPE html>\n<html>\n<head>\n<meta charset="${charset}">\n<title>${title}</title>\n` +
  `<style>\n${STYLE}\n</style>\n</head>\n<body>\n`;

/**
 * Writes rows as an HTML table, in a page of its own or as a fragment. Every name and value is escaped.
 *
 * @example
 * await from(csvReader('orders.csv')).to(htmlSaver('orders.html', { title: 'Orders' }));
 */
export function htmlSaver(location: TargetLocation, options: HtmlSaverOptions = {}): Saver<unknown> {
  checkArgument('htmlSaver', 'the location', location, isTargetLocation);
  checkOptions('htmlSaver', options, HTML_SAVER_OPTIONS);
  const { fragment = false, title, header = true, nullToken = '' } = options;
  return fileFrame<unknown>(location, options, (file, context) => {
    const escaped = escaperFor(file.encoding);
    const nullCell = `<td>${escaped(nullToken)}</td>`;
    const cellOf = (cell: unknown): string => {
      if (cell === null) return nullCell;
      const isNumber = typeof cell === 'number' || typeof cell === 'bigint' || cell instanceof Decimal;
      return isNumber ? `<td class="number">${cell}</td>` : `<td>${escaped(toText(cell))}</td>`;
    };
    const table = tabulate(context, options, {
      check: (cell) =>
        typeof cell === 'string' && NOT_IN_HTML.test(cell)
          ? { reason: 'has a character that HTML cannot hold', reasonCode: 'UNSUPPORTED_CHARACTER' }
          : undefined,
      mend: (text) => escapeUnwritable(text, { lacks: (character) => NOT_IN_HTML.exec(character)?.[0] }),
      start(columns) {
        const names = columns.map(({ name }) => `<th scope="col">${escaped(name)}</th>`).join('');
        const page = fragment ? '' : pageStart(escaped(file.encoding.name), escaped(title ?? 'Table'));
        const caption = title === undefined ? '' : `<caption>${escaped(title)}</caption>\n`;
        const head = header && names ? `<thead>\n<tr>${names}</tr>\n</thead>\n` : '';
        return file.write(`${page}<table>\n${caption}${head}<tbody>\n`);
      },
      write: (rows) => file.write(rows.map((cells) => `<tr>${cells.map(cellOf).join('')}</tr>\n`).join('')),
    });
    return {
      ...table,
      async finish() {
        await table.finish();
        await file.write(`</tbody>\n</table>\n${fragment ? '' : '</body>\n</html>\n'}`);
      },
    };
  });
}
