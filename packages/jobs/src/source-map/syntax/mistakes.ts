import { type ErrorCode, isPlainObject, type Row, RowpipeError, suggestName } from '@rowpipe/core';

/** The most levels of objects, relationships or functions inside each other. */
export const MAX_DEPTH = 32;
const MOST_SHOWN = 20;

/** What is wrong at one place of a map. */
export class Mistake extends Error {}

/** The place of an object's key, in the notation of JavaScript. */
export function placeOf(parent: string, key: string): string {
  if (!/^[\p{L}_$][\p{L}\p{N}_$]*$/u.test(key)) return `${parent}[${JSON.stringify(key)}]`;
  return parent === '' ? key : `${parent}.${key}`;
}

/** Collects a map's mistakes, so that one error can list them all. */
export class Mistakes {
  readonly #found: { at: string; message: string }[] = [];
  readonly #file: string | undefined;

  constructor(file: string | undefined) {
    this.#file = file;
  }

  add(at: string, message: string): undefined {
    this.#found.push({ at, message });
  }

  /** Gives nothing if `work` throws a `Mistake`. */
  attempt<T>(at: string, work: () => T): T | undefined {
    try {
      return work();
    } catch (error) {
      if (error instanceof Mistake) return this.add(at, error.message);
      throw error;
    }
  }

  /** An object with no other keys than these, if any are given. */
  object(at: string, value: unknown, keys?: readonly string[]): Row | undefined {
    if (!isPlainObject(value)) return this.add(at, value === undefined ? 'is missing' : 'must be an object');
    const unknown = keys ? Object.keys(value).filter((key) => !keys.includes(key)) : [];
    for (const key of unknown) this.add(placeOf(at, key), `is not part of the format. ${suggestName(key, keys ?? [])}`);
    return value;
  }

  name(at: string, value: unknown): void {
    if (typeof value !== 'string' || value === '') this.add(at, value === undefined ? 'is missing' : 'must be a name');
  }

  /** For a mistake after which nothing more can be checked. */
  only(at: string, message: string): RowpipeError {
    this.add(at, message);
    return this.error('INVALID_OPTION');
  }

  /** Its message has a line for each mistake, and its `field` is the place of the first. */
  error(code: ErrorCode): RowpipeError {
    const [first, ...others] = this.#found;
    const lines = others.slice(0, MOST_SHOWN).map(({ at, message }) => `${at}: ${message}`);
    if (others.length > MOST_SHOWN) lines.push(`and ${others.length - MOST_SHOWN} more`);
    const details = { source: this.#file, field: first.at, facts: { mistakes: this.#found.length } };
    return new RowpipeError(code, [first.message, ...lines].join('\n'), details);
  }

  throwAny(code: ErrorCode = 'INVALID_OPTION'): void {
    if (this.#found.length > 0) throw this.error(code);
  }
}
