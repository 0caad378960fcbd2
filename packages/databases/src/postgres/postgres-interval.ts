import { type Coercer, thenCoerce } from '../coercion/index.ts';

const LAST_FIELD = /^interval (?:(\w+) to )?(year|month|day|hour|minute|second)/;

/**
 * In `interval hour`, COPY reads `3` as hours, but a parameter is read as seconds and then cut to 0. Spelling out
 * what the column's fields imply makes every way of writing agree.
 */
export function withIntervalUnit(coerce: Coercer, declared: string): Coercer {
  const [, first, last] = LAST_FIELD.exec(declared) ?? [];
  if (!last) return coerce;
  return thenCoerce(coerce, (text) => {
    if (/^\s*[+-]?(?:\d+\.?\d*|\.\d+)\s*$/.test(text)) return `${text} ${last}`;
    return first === 'minute'
      ? text.replace(/^\s*([+-]?)(\d+:\d+)\s*$/, (_, sign, clock) => `${sign}0:${clock}`)
      : text;
  });
}
