import { foldName, matchName, REJECT_FIELDS, type Row } from '@rowpipe/core';

const REMEMBERED = 10_000;
const signsOf = (name: string): string => name.replace(/[^%#+\p{Sc}]/gu, '');

/** Finds names despite their case, spaces and punctuation. */
export class NameMatcher {
  readonly #wanted: ReadonlySet<unknown>;
  readonly #folded = new Map<string, string>();

  /** `wanted` are all the names that a step asks for. */
  constructor(wanted: Iterable<unknown>) {
    this.#wanted = new Set(wanted);
  }

  /** `line` is not a rejects file's `_line`, and `Price %` is not `Price` where a step asks for both. */
  #mayStandFor(name: string, candidate: string): boolean {
    if (candidate === name) return true;
    return !REJECT_FIELDS.includes(candidate) && !(this.#wanted.has(candidate) && signsOf(candidate) !== signsOf(name));
  }

  among(name: string, candidates: readonly string[]): string | undefined {
    return matchName(
      name,
      candidates.filter((candidate) => this.#mayStandFor(name, candidate)),
    );
  }

  #fold(key: string): string {
    let folded = this.#folded.get(key);
    if (folded === undefined) {
      folded = foldName(key);
      if (this.#folded.size < REMEMBERED) this.#folded.set(key, folded);
    }
    return folded;
  }

  /** For objects whose keys nobody declares. It searches again only in one that lacks the key found last. */
  keyFinder(name: string): (object: Row) => string | undefined {
    const folded = foldName(name);
    let last: string | undefined;
    return (object) => {
      if (last !== undefined && Object.hasOwn(object, last)) return last;
      for (const key in object) {
        if (this.#fold(key) !== folded) continue;
        const found = this.among(name, Object.keys(object));
        last = found ?? last;
        return found;
      }
      return undefined;
    };
  }
}
