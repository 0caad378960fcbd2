import type { TextEncoding } from '@rowpipe/savers/file';

/** Letters that every edition of XML 1.0 allows in a name; expat and Xerces refuse the fifth edition's others. */
const LETTER = [
  '_A-Za-zÀ-ÖØ-öø-ıĴ-ľŁ-ňŊ-ž',
  '\\u0386\\u0388-\\u038A\\u038C\\u038E-\\u03A1\\u03A3-\\u03CE',
  '\\u0401-\\u040C\\u040E-\\u044F\\u0451-\\u045C\\u045E-\\u0481\\u0490-\\u04C4',
  '\\u05D0-\\u05EA\\u0621-\\u063A\\u0641-\\u064A',
  '\\u3041-\\u3094\\u30A1-\\u30FA\\u4E00-\\u9FA5\\uAC00-\\uD7A3',
].join('');
/** An underscore that would be read as the start of a code. */
const LOOKS_CODED = '_(?=x[\\dA-Fa-f]{4}[^A-Za-z\\d])';
const NOT_IN_NAME = new RegExp(`^[^${LETTER}]|[^${LETTER}\\d.\\u30FC-]|${LOOKS_CODED}|^_(?=x_$)`, 'g');
/** What XML 1.0 cannot hold even as a character reference. */
const FORBIDDEN = /[^\t\n\r -\uD7FF\uE000-\uFFFD\u{10000}-\u{10FFFF}]/u;
const NOT_IN_TEXT = new RegExp(`${FORBIDDEN.source}|${LOOKS_CODED}`, 'gu');
const NOT_PLAIN = /[^ !#-%'-;=?-\uD7FF]/;
const NAMED: Record<string, string> = { '&': '&amp;', '<': '&lt;', '>': '&gt;', '"': '&quot;' };
const MOST_CACHED = 10_000;

const code = (unit: string): string => `_x${unit.charCodeAt(0).toString(16).toUpperCase().padStart(4, '0')}_`;
const reference = (char: string): string => NAMED[char] ?? `&#${char.codePointAt(0)};`;

export const isXmlName = (name: string): boolean => name !== '' && name.search(NOT_IN_NAME) < 0;
export const hasForbidden = (text: string): boolean => FORBIDDEN.test(text);

/** Writes forbidden characters as `_x0001_`. */
export const withCodes = (text: string): string => text.replace(NOT_IN_TEXT, code);

/** Writes any name and any allowed text as XML in one encoding. */
export class XmlEscaper {
  readonly #encoding: TextEncoding;
  readonly #prefixes: readonly string[];
  readonly #names = new Map<string, string>();

  constructor(encoding: TextEncoding, prefixes: readonly string[]) {
    this.#encoding = encoding;
    this.#prefixes = ['xml', ...prefixes];
  }

  /** What a name cannot have becomes `_x0020_`, as in SQL/XML and .NET. A colon stays after a declared prefix. */
  name(field: string): string {
    let name = this.#names.get(field);
    if (name === undefined) {
      const colon = field.indexOf(':');
      const start =
        colon > 0 && colon < field.length - 1 && this.#prefixes.includes(field.slice(0, colon)) ? colon + 1 : 0;
      const local = field === 'xmlns' ? `${code('x')}mlns` : field.slice(start).replace(NOT_IN_NAME, code) || '_x_';
      name = field.slice(0, start) + this.#encodable(local, code);
      if (this.#names.size < MOST_CACHED) this.#names.set(field, name);
    }
    return name;
  }

  /** Whether text can be written as it is, as most can. */
  isPlain(text: string): boolean {
    return this.#encoding.isUtf8 && !NOT_PLAIN.test(text);
  }

  /** A parser would read a bare carriage return as a line feed. */
  text(text: string): string {
    return this.#encodable(text.replace(/[&<>\r]/g, reference), reference);
  }

  /** A parser would read bare tabs and line ends as spaces. */
  attribute(text: string): string {
    return this.#encodable(text.replace(/[&<>"\t\n\r]/g, reference), reference);
  }

  #encodable(text: string, encode: (char: string) => string): string {
    if (this.#encoding.isUtf8) return text;
    // Parsers read the control characters of ISO-8859-1 as the signs of Windows 1252.
    const lacks = (char: string): boolean => (char >= '\x80' && char <= '\x9f') || Boolean(this.#encoding.lacks(char));
    return text.replace(/[^\n -~]/gu, (char) => (lacks(char) ? encode(char) : char));
  }
}
