/** What `sniffFormat` calls an SQLite file, which is a database and no format. */
export const SQLITE_FILE = 'sqlite';

const SIGNATURES: readonly (readonly [string, string])[] = [
  ['SQLite format 3\0', SQLITE_FILE],
  ['PK\x03\x04', 'xlsx'],
  // An old or encrypted workbook. The XLSX reader refuses it with a helpful error.
  ['\xd0\xcf\x11\xe0', 'xlsx'],
];

/** The start of a file as text, in which only ASCII is reliable. Dropping zero bytes makes that work for UTF-16 too. */
export function asciiOf(head: Buffer): string {
  return head
    .toString('latin1')
    .replaceAll('\0', '')
    .replace(/^(\xef\xbb\xbf|\xff\xfe|\xfe\xff)?[ \t\r\n]*/, '');
}

/** Whether more bytes could not change what `sniffFormat` says. */
export function settlesFormat(head: Buffer): boolean {
  return /\n\s*\S/.test(asciiOf(head));
}

/** The name of the built-in format that a file's first bytes suggest. Text that is nothing else is CSV. */
export function sniffFormat(head: Buffer): string {
  const start = head.toString('latin1', 0, 16);
  const signed = SIGNATURES.find(([signature]) => start.startsWith(signature));
  if (signed) return signed[1];
  // JSON after a comment or a Markdown fence goes to the JSON reader, which refuses it. As CSV it would load as one odd
  // column.
  const text = asciiOf(head).replace(/^(?:(?:#|\/\/|```)[^\n]*\n){1,100}(?=\s*(?:\[\s*)?\{\s*")/, '');
  if (/^<(\?xml|!|[\w:.\x80-\xff-]+(\s|\/>|>(?![,;|])))/.test(text)) return 'xml';
  if (/^\[\s*([[\]{"]|(-?\d[\d.eE+-]*|true|false|null)\s*(,|\]\s*$)|$)/.test(text)) return 'json';
  if (!/^\{\s*["}]/.test(text)) return 'csv';
  return /^[^\n]*\}[ \t\r]*\n\s*\{/.test(text) ? 'ndjson' : 'json';
}
