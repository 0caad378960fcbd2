import { asciiOf, MARKUP_SAMPLE } from '@rowpipe/readers/kinds';

/** What `chooseFormat` calls an SQLite file, which is a database and no format. */
export const SQLITE_FILE = 'sqlite';

/** Whether more bytes could not change what `sniffFormat` says. */
export function settlesFormat(head: Buffer): boolean {
  const text = asciiOf(head);
  // Markup may have several lines before the element that tells its kind.
  return /^(?:<|MIME-)/.test(text)
    ? head.length >= MARKUP_SAMPLE || /<\/(?!title|style|script|head|h\d|p>|b>|div|font)\w/i.test(text)
    : /\n\s*\S/.test(text);
}

/** The name of the built-in format that a text's first bytes suggest. Text that is nothing else is CSV. */
export function sniffFormat(head: Buffer): string {
  // JSON after a comment or a Markdown fence goes to the JSON reader, which refuses it. As CSV it would load as one odd
  // column.
  const text = asciiOf(head).replace(/^(?:(?:#|\/\/|```)[^\n]*\n){1,100}(?=\s*(?:\[\s*)?\{\s*")/, '');
  if (/^<(\?xml|!|[\w:.\x80-\xff-]+(\s|\/>|>(?![,;|])))/.test(text)) return 'xml';
  if (/^\[\s*([[\]{"]|(-?\d[\d.eE+-]*|true|false|null)\s*(,|\]\s*$)|$)/.test(text)) return 'json';
  if (!/^\{\s*["}]/.test(text)) return 'csv';
  return /^[^\n]*\}[ \t\r]*\n\s*\{/.test(text) ? 'ndjson' : 'json';
}
