import { checkArgument, is, JsonScalar, rejectRow } from '@rowpipe/core';
import { parseJson, stringifyJson } from '@rowpipe/text/json';
import { isEmpty } from '../paths/index.ts';
import { type Converter, type SameType, textOf, unlessBlank } from './converter.ts';

const unchanged = (value: unknown): unknown => value;

/** Takes the white space off both ends of text. Other values pass. */
export function trim(): Converter<SameType> {
  return {
    name: 'trim',
    convert: (value) => (typeof value === 'string' ? value.trim() : value) as SameType,
    invert: unchanged,
  };
}

/** Makes null of text that is empty or only white space, and of the given words, such as `n/a`. */
export function emptyToNull(...words: readonly string[]): Converter<SameType | null> {
  checkArgument('convert.emptyToNull', 'the words', words, is.listOf(is.string));
  const empty = new Set(['', ...words]);
  return {
    name: 'emptyToNull',
    convert: (value) => (typeof value === 'string' && empty.has(value.trim()) ? null : (value as SameType)),
    invert: unchanged,
  };
}

/** A list of the trimmed pieces of a delimited cell, without empty ones. An empty cell is an empty list. */
export function split(separator = ','): Converter<string[]> {
  checkArgument('convert.split', 'the separator', separator, is.check('some text', is.name.accepts));
  const cut = separator.trim() || separator;
  const tidied = (items: readonly unknown[]): string[] => {
    const pieces: string[] = [];
    for (const item of items) {
      const piece = item === null ? '' : textOf(item).trim();
      if (piece !== '') pieces.push(piece);
    }
    return pieces;
  };
  return {
    name: 'split',
    type: { kind: 'array', of: { kind: 'text' } },
    convert: (value) => (value === null ? [] : tidied(Array.isArray(value) ? value : textOf(value).split(cut))),
    invert: (value) => {
      if (!Array.isArray(value)) return value;
      const text = tidied(value).join(separator);
      const again = tidied(text.split(cut));
      if (again.length === value.length && again.every((item, at) => item === textOf(value[at]))) return text || null;
      throw rejectRow(`has an item that is empty, has spaces around it or holds the separator "${cut}"`, {
        value,
        reasonCode: 'NOT_REVERSIBLE',
        facts: { separator: cut },
      });
    },
  };
}

/** Joins the values of `fromAll`, or a list, leaving out empty ones. The inverse cuts at the first separators. */
export function concat(separator = ''): Converter<string | null> {
  checkArgument('convert.concat', 'the separator', separator, is.string);
  return {
    name: 'concat',
    type: { kind: 'text' },
    lossy: true,
    convert: (value) => {
      let joined: string | null = null;
      for (const piece of Array.isArray(value) ? (value.some(Array.isArray) ? value.flat() : value) : [value]) {
        if (!isEmpty(piece)) joined = joined === null ? textOf(piece) : joined + separator + textOf(piece);
      }
      return joined;
    },
    invert: (value, columns) => {
      if (columns === 1) return value;
      let rest = value === null ? '' : textOf(value);
      const pieces: string[] = [];
      while (separator !== '' && pieces.length < columns - 1) {
        const at = rest.indexOf(separator, 1);
        if (at < 0 || at + separator.length === rest.length) break;
        pieces.push(rest.slice(0, at));
        rest = rest.slice(at + separator.length);
      }
      pieces.push(rest);
      return Array.from({ length: columns }, (_, at) => pieces[at] || null);
    },
  };
}

/** Letters that Unicode does not take apart into a base and an accent. */
const LETTERS: Readonly<Record<string, string>> = {
  ß: 'ss',
  æ: 'ae',
  œ: 'oe',
  ø: 'o',
  đ: 'd',
  ð: 'd',
  ł: 'l',
  þ: 'th',
  ı: 'i',
};

function wordsOf(text: string): string[] | null {
  // Printable ASCII without an apostrophe has nothing to take off.
  if (!/[^ -&(-~]/.test(text)) return text.toLowerCase().match(/[a-z\d]+/g);
  return text
    .normalize('NFKD')
    .toLowerCase()
    .replace(/[ßæœøđðłþı]/g, (letter) => LETTERS[letter])
    .replace(/(?<=[a-z])\p{M}+|['’]/gu, '')
    .normalize('NFC')
    .match(/[\p{L}\p{N}][\p{L}\p{M}\p{N}]*/gu);
}

/** Lower-case words joined by a separator, Latin letters without their accents. Other scripts are kept. */
export function slug(separator = '-'): Converter<string | null> {
  checkArgument('convert.slug', 'the separator', separator, is.string);
  return {
    name: 'slug',
    type: { kind: 'text' },
    lossy: true,
    convert: unlessBlank((value) => {
      const words = wordsOf(textOf(value));
      if (!words)
        throw rejectRow('has no letters or digits to make a slug of', { value, reasonCode: 'NO_LETTERS_OR_DIGITS' });
      return words.join(separator);
    }),
    invert: unchanged,
  };
}

/** The value that JSON text stands for, with exact numbers. A value that is not text passes. */
export function json<Value = unknown>(): Converter<Value | null> {
  return {
    name: 'json',
    type: { kind: 'json' },
    convert: unlessBlank((value) => {
      if (typeof value !== 'string') return value as Value;
      try {
        const parsed = parseJson(value);
        return (typeof parsed === 'string' || parsed === null ? new JsonScalar(parsed) : parsed) as Value;
      } catch (error) {
        if (!(error instanceof SyntaxError)) throw error;
        throw rejectRow('is not valid JSON', { value, reasonCode: 'NOT_JSON' });
      }
    }),
    invert: (value) => (value === null ? null : stringifyJson(value)),
  };
}
