import type { Row } from '@rowpipe/core';
import { exactNumber, setField, withJsonSource } from '@rowpipe/core';
import { hasUnusualNumber } from './json-text.ts';

const NUMBER = /[-+.\deE]+/y;

function endOfString(text: string, opening: number): number {
  for (let quote = text.indexOf('"', opening + 1); ; quote = text.indexOf('"', quote + 1)) {
    let before = quote - 1;
    while (text[before] === '\\') before--;
    if ((quote - before) % 2 === 1) return quote + 1;
  }
}

/**
 * Builds the value of a text that `JSON.parse` has accepted, keeping every digit of its numbers. It checks
 * no grammar. `onDuplicate` hears of a key that an object has twice; the later value wins. With `keepsFields`, a list or
 * object directly inside the value remembers its text, if that has a number such as `1.50`.
 */
export function parseExactly(text: string, onDuplicate?: (key: string) => void, keepsFields = false): unknown {
  const top: unknown[] = [];
  const outer: (Row | unknown[])[] = [];
  let parent: Row | unknown[] = top;
  let key: string | undefined;
  let fieldStart = 0;

  const add = (value: unknown): void => {
    if (Array.isArray(parent)) {
      parent.push(value);
    } else if (key === undefined) {
      key = value as string;
    } else {
      if (onDuplicate && Object.hasOwn(parent, key)) onDuplicate(key);
      setField(parent, key, value);
      key = undefined;
    }
  };

  for (let at = 0; at < text.length; ) {
    const char = text[at];
    let end = at + 1;
    if (char === '"') {
      end = endOfString(text, at);
      const content = text.slice(at + 1, end - 1);
      add(content.includes('\\') ? JSON.parse(text.slice(at, end)) : content);
    } else if (char === '-' || (char >= '0' && char <= '9')) {
      NUMBER.lastIndex = at;
      NUMBER.test(text);
      end = NUMBER.lastIndex;
      add(exactNumber(text.slice(at, end)));
    } else if (char === '{' || char === '[') {
      const child = char === '{' ? {} : [];
      add(child);
      if (outer.push(parent) === 2) fieldStart = at;
      parent = child;
    } else if (char === '}' || char === ']') {
      const field = keepsFields && outer.length === 2 ? text.slice(fieldStart, end) : '';
      if (field && hasUnusualNumber(field)) withJsonSource(parent, field);
      parent = outer.pop() ?? top;
    } else if (char === 't' || char === 'f' || char === 'n') {
      add(char === 'n' ? null : char === 't');
      end = at + (char === 'f' ? 5 : 4);
    }
    at = end;
  }
  return top[0];
}
