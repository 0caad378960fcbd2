import { RowpipeError } from '@rowpipe/core';
import { pageWithoutTable } from '@rowpipe/readers/kinds';
import type { NumberFormat } from '../number-format.ts';
import { formatInCss } from './html-cell.ts';
import { HtmlTable } from './html-table.ts';
import type { SheetStore } from './sheet-store.ts';

const UNSEEN = new Set(['script', 'style', 'template', 'title', 'select', 'noscript', 'comment']);
const MOST_DEPTH = 500;

/**
 * Collects each table of a web page as a sheet. A table that only lays the page out is left out: one that frames
 * another table, holds a password field, or that says so by its role.
 */
export async function readHtmlTables(html: AsyncIterable<string>, store: SheetStore): Promise<void> {
  const { Parser } = await import('htmlparser2');
  const { source, limits } = store;
  const formats = new Map<string, NumberFormat>();
  const tables: HtmlTable[] = [];
  let [count, depth, unseen, preformatted, sinceEvent] = [0, 0, 0, 0, 0];
  let css: string | undefined;
  const tooLarge = (): RowpipeError =>
    new RowpipeError('LIMIT_EXCEEDED', `a row or tag has more than ${limits.maxRecordSize} characters`, {
      source,
      hint: 'Raise maxRecordSize if that is right.',
    });

  const parser = new Parser({
    onopentag(name, attributes) {
      sinceEvent = 0;
      const table = tables.at(-1);
      if (name === 'tr') depth = 0;
      if (++depth > MOST_DEPTH) throw new RowpipeError('LIMIT_EXCEEDED', 'its elements nest too deeply', { source });
      if (name === 'style') css = '';
      if (name === 'pre') preformatted++;
      if (UNSEEN.has(name)) unseen++;
      if (unseen > 0) return;
      if (table && name === 'input' && attributes.type?.toLowerCase() === 'password') table.sheet.dropped = true;
      if (name !== 'table') return table?.open(name, attributes);
      if (tables.length >= MOST_DEPTH)
        throw new RowpipeError('LIMIT_EXCEEDED', 'its tables nest too deeply', { source });
      const sheet = store.addSheet(attributes.id || `Table ${++count}`);
      sheet.dropped = attributes.role === 'presentation';
      tables.push(new HtmlTable(sheet, store, formats));
    },
    ontext(text) {
      sinceEvent = 0;
      if (css !== undefined) css += text;
      const table = tables.at(-1);
      if (unseen === 0) table?.addText(text, preformatted > 0);
      if (Math.max(table?.size ?? 0, css?.length ?? 0) > limits.maxRecordSize) throw tooLarge();
    },
    onclosetag(name) {
      depth--;
      if (name === 'pre') preformatted--;
      if (name === 'style') {
        for (const rule of css?.split('}') ?? []) {
          const [selector, declarations = ''] = rule.split('{');
          const format = formatInCss(declarations);
          if (format) formats.set(selector.slice(selector.lastIndexOf('.') + 1).trim(), format);
        }
        css = undefined;
      }
      if (UNSEEN.has(name)) unseen--;
      else if (unseen > 0) return;
      else if (name !== 'table') tables.at(-1)?.close(name);
      else {
        const table = tables.pop() as HtmlTable;
        table.end();
        table.sheet.dropped ||= !table.hasValues;
        if (!table.sheet.dropped) tables.at(-1)?.holdsTable();
      }
    },
  });
  for await (const text of html) {
    sinceEvent += text.length;
    parser.write(text);
    if (sinceEvent > limits.maxRecordSize) throw tooLarge();
    await store.flush();
  }
  if (tables.length > 0) {
    throw new RowpipeError('MALFORMED_INPUT', 'the page ends inside a table, so it may have been cut short', {
      source,
    });
  }
  if (store.isEmpty) throw pageWithoutTable(source);
}
