import { readFileSync } from 'node:fs';
import { messageOf } from '@rowpipe/core';
import { InvalidArgumentError } from 'commander';
import { readType, TYPE_FORMS } from '../type-text.ts';

/** Readers of a flag's text, for `Flag.parse`. */
export const parse = {
  count(text: string): number {
    if (/^\d{1,15}$/.test(text)) return Number(text);
    throw new InvalidArgumentError('It must be a whole number.');
  },

  countOrShare(text: string): number | string {
    if (/^\d+(\.\d+)?%$/.test(text)) return text;
    if (/^\d{1,15}$/.test(text)) return Number(text);
    throw new InvalidArgumentError('It must be a count, or a share such as 1%.');
  },

  /** A tab is hard to type in a shell. */
  sign: (text: string): string => (text === '\\t' || text === 'tab' ? '\t' : text),

  each: (text: string, previous: readonly string[] = []): string[] => [...previous, text],

  /** Names parted by commas; a comma in a name is written `\,`. */
  names(text: string, previous: readonly string[] = []): string[] {
    const names = text.split(/(?<!\\),/).map((name) => name.replaceAll('\\,', ',').trim());
    if (names.includes('')) throw new InvalidArgumentError('A name in it is empty.');
    return [...previous, ...names];
  },

  /** `name=value`, gathered in an object. A name that comes again has a list. */
  pair(text: string, previous: Readonly<Record<string, unknown>> = {}): Record<string, unknown> {
    const [, name, value] = /^([^=]+)=(.*)$/s.exec(text) ?? [];
    if (name === undefined) throw new InvalidArgumentError('It must be name=value.');
    return { ...previous, [name]: Object.hasOwn(previous, name) ? [previous[name], value].flat() : value };
  },

  columnType(text: string, previous: Readonly<Record<string, unknown>> = {}): Record<string, unknown> {
    const [[name, written]] = Object.entries(parse.pair(text));
    const type = readType(String(written));
    if (!type) throw new InvalidArgumentError(`The type must be one of ${TYPE_FORMS}.`);
    return { ...previous, [name]: type };
  },

  lineEnd(text: string): string {
    const found = ['lf', 'crlf', 'cr'].indexOf(text.toLowerCase());
    if (found < 0) throw new InvalidArgumentError('It must be lf, crlf or cr.');
    return ['\n', '\r\n', '\r'][found];
  },

  fileText(path: string): { path: string; text: string } {
    try {
      return { path, text: readFileSync(path, 'utf8') };
    } catch (error) {
      throw new InvalidArgumentError(`It cannot be read (${messageOf(error)}).`);
    }
  },
};
