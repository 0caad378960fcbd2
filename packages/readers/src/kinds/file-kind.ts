import { type ErrorDetails, RowpipeError } from '@rowpipe/core';
import type { SourceFile } from '@rowpipe/files/disks';

const AS_WORKBOOK = 'Read it with xlsxReader, or let the format be detected.';
const UNPACK = 'Unpack it first; only zip and gzip are unpacked.';

/** What a file may turn out to be: its name in messages, and what to do with it. */
const KINDS = {
  xlsx: ['an XLSX workbook', AS_WORKBOOK],
  xls: ['an old .xls workbook, or another Office file', AS_WORKBOOK],
  ods: ['an OpenDocument spreadsheet', AS_WORKBOOK],
  'excel-xml': ['an Excel 2003 XML workbook', AS_WORKBOOK],
  html: ['a web page', AS_WORKBOOK],
  parquet: ['a Parquet file', 'Read it with parquetReader, or let the format be detected.'],
  sqlite: ['an SQLite database', 'Read it as a database.'],
  xml: ['XML', 'Read it with xmlReader, or let the format be detected.'],
  json: ['JSON', 'Read it with jsonReader or ndjsonReader, or let the format be detected.'],
  mhtml: ['a web archive (MHTML)', 'Open it in a spreadsheet, and save it as .xlsx.'],
  xlsb: ['a binary .xlsb workbook', 'Save it as .xlsx.'],
  'early-xls': ['a workbook of Excel 4 or earlier', 'Save it as .xlsx.'],
  word: ['a Word document'],
  slides: ['a PowerPoint presentation'],
  opendocument: ['an OpenDocument file without sheets'],
  zip: ['a zip archive', 'Unpack it first.'],
  gzip: ['gzip data', UNPACK],
  bzip2: ['bzip2 data', UNPACK],
  xz: ['xz data', UNPACK],
  zstd: ['Zstandard data', UNPACK],
  '7z': ['a 7-Zip archive', UNPACK],
  rar: ['a RAR archive', UNPACK],
  tar: ['a tar archive', UNPACK],
  pdf: ['a PDF document'],
  rtf: ['an RTF document'],
  png: ['a PNG image'],
  jpeg: ['a JPEG image'],
  gif: ['a GIF image'],
  arrow: ['an Arrow (Feather) file'],
  avro: ['an Avro file'],
  access: ['an Access database'],
  binary: ['binary data'],
} as const satisfies Record<string, readonly [name: string, hint?: string]>;

export type FileKind = keyof typeof KINDS;

/** Each is long enough that no table of text starts with it: a column may well be named `PAR1` or `PK`. */
const SIGNATURES: readonly (readonly [FileKind, string])[] = [
  ['zip', 'PK\x03\x04'],
  ['zip', 'PK\x05\x06'],
  ['xls', '\xd0\xcf\x11\xe0'],
  ['parquet', 'PAR1\x15'],
  ['sqlite', 'SQLite format 3\0'],
  ['early-xls', '\x09\0\x04\0'],
  ['early-xls', '\x09\x02\x06\0'],
  ['early-xls', '\x09\x04\x06\0'],
  ['gzip', '\x1f\x8b\x08'],
  ['xz', '\xfd7zXZ\0'],
  ['zstd', '\x28\xb5\x2f\xfd'],
  ['7z', '7z\xbc\xaf\x27\x1c'],
  ['rar', 'Rar!\x1a\x07'],
  ['pdf', '%PDF-'],
  ['rtf', '{\\rtf1'],
  ['png', '\x89PNG'],
  ['jpeg', '\xff\xd8\xff'],
  ['gif', 'GIF87a'],
  ['gif', 'GIF89a'],
  ['arrow', 'ARROW1\0\0'],
  ['avro', 'Obj\x01'],
  ['access', '\0\x01\0\0Standard '],
];

/** The kind of file that starts with these bytes, if they are a signature. */
export function signedKindOf(head: Buffer): FileKind | undefined {
  const start = head.toString('latin1', 0, 262);
  if (/^BZh[1-9]1AY&SY/.test(start)) return 'bzip2';
  if (start.endsWith('ustar') && start.includes('\0')) return 'tar';
  return SIGNATURES.find(([, signature]) => start.startsWith(signature))?.[0];
}

/** The kind of a zip file, by its parts. */
export async function zippedKindOf(archive: NonNullable<SourceFile['archive']>): Promise<FileKind> {
  if (archive.has('word/document.xml')) return 'word';
  if (archive.has('ppt/presentation.xml')) return 'slides';
  if (archive.has('xl/workbook.bin')) return 'xlsb';
  if (['_rels/.rels', 'xl/workbook.xml'].some((path) => archive.has(path))) return 'xlsx';
  if (!archive.has('content.xml')) return 'zip';
  if (!archive.has('mimetype')) return 'ods';
  for await (const type of archive.bytes('mimetype')) if (!type.includes('spreadsheet')) return 'opendocument';
  return 'ods';
}

/** The start of a file as text, in which only ASCII is reliable. Dropping zero bytes makes that work for UTF-16 too. */
export function asciiOf(head: Buffer): string {
  return head
    .toString('latin1')
    .replaceAll('\0', '')
    .replace(/^(\xef\xbb\xbf|\xff\xfe|\xfe\xff)?[ \t\r\n]*/, '');
}

/** How much of a file's start tells which markup it is. */
export const MARKUP_SAMPLE = 4096;
const PROLOG = /^(?:\s|<\?[^>]*>|<!--(?:[^-]|-(?!->))*-->)*/;
const PAGE_START = /^<(?:!doctype\s+)?html(?:\s|>(?![,;|]))/i;
/** The start of a page that lacks `<html>`. Other XML has such names too, so it takes a table's cell as well. */
const FRAGMENT =
  /^<(?:head|body|meta|title|link|style|script|table|div|center|h[1-6]|p|br|font|b)[\s/>][\s\S]*<t[dh][\s>]/i;

/** Whether a text starts as a whole web page does. */
export function isWholePage(head: Buffer): boolean {
  return PAGE_START.test(asciiOf(head.subarray(0, MARKUP_SAMPLE)).replace(PROLOG, ''));
}

/** The kind of markup with which a text starts, if any. */
export function markupKindOf(head: Buffer): FileKind | undefined {
  const text = asciiOf(head.subarray(0, MARKUP_SAMPLE));
  if (/^MIME-Version:[\s\S]*multipart\/related/i.test(text)) return 'mhtml';
  if (/^(?:\[\s*)?\{\s*"[^"\n]*"\s*:/.test(text)) return 'json';
  const root = text.replace(PROLOG, '');
  if (/^<(?:\w+:)?Workbook\s[^>]*urn:schemas-microsoft-com:office:spreadsheet/.test(root)) return 'excel-xml';
  if (/^<office:document\s[^>]*opendocument\.spreadsheet/.test(root)) return 'ods';
  if (PAGE_START.test(root)) return 'html';
  if (text.startsWith('<?xml')) return 'xml';
  return FRAGMENT.test(root) ? 'html' : undefined;
}

/** The error for a file that is not what its reader reads. `expected` completes "this is a PDF document, not …". */
export function wrongKind(kind: FileKind, expected: string, details: ErrorDetails): RowpipeError {
  const [name, hint]: readonly [string, string?] = KINDS[kind];
  return new RowpipeError('MALFORMED_INPUT', `this is ${name}, not ${expected}`, { hint, ...details, facts: { kind } });
}

export function pageWithoutTable(source: string): RowpipeError {
  return new RowpipeError('MALFORMED_INPUT', 'this is a web page without a table', {
    source,
    hint: 'A download that needs a sign-in, or that failed, often gives such a page in place of the file.',
    facts: { kind: 'html' },
  });
}
