import { isDeepStrictEqual } from 'node:util';
import { type ErrorCode, type Facts, type Problem, type Reject, showValue } from '@rowpipe/core';

/** The problems that differ only in their values. */
export interface RejectCause {
  /** The importer or exporter. */
  readonly part: string;
  readonly field?: string;
  readonly code: ErrorCode;
  /** Missing for a problem that was stored without one. */
  readonly reasonCode?: string;
  /** The facts that all its problems share, such as `{ max: 40 }`. */
  readonly facts?: Facts;
  /** With `…` for whatever differs from row to row. */
  readonly reason: string;
  /** The number of rows. One with several problems counts under each. */
  readonly count: number;
  /** The first few. `line` is the record's number where the source has no lines. */
  readonly examples: readonly { readonly line: number; readonly value?: string }[];
}

interface Group extends Omit<RejectCause, 'reason' | 'count' | 'examples'> {
  /** The reason, split so that even items are fixed words and odd items are values, such as numbers. */
  readonly pieces: string[];
  count: number;
  facts?: Facts;
  readonly examples: RejectCause['examples'][number][];
}

const EXAMPLES = 5;
const MOST_GROUPS = 200;
const VARIES = '…';
const QUOTED = String.raw`"(?:[^"\\]|\\.)*"|(?<!\w)'[^']*'|(?<==)\([^)]*\)`;
const NUMBER = String.raw`(?<![\w"'])\d+(?:[-.,:T]\d+)*`;
const ANY_VARIABLE = new RegExp(`(${QUOTED}|${NUMBER})`);
/** Keeps quoted names, because without a field only the name distinguishes two constraints. */
const NUMBERS = new RegExp(`(${NUMBER})`);

/** The reason codes whose reasons are worded by a server or by the user's own code. */
const WORDED_BY_OTHERS = [undefined, 'RULE_FAILED', 'SCHEMA_ISSUE', 'SERVER_ERROR', 'SAVE_FAILED'];

const wordsOf = (pieces: readonly string[]): string => JSON.stringify(pieces.filter((_, at) => at % 2 === 0));

/** What tells two causes of one field apart: the codes and facts or, where those do not say what is wrong, the words. */
function identityOf({ code, reasonCode, facts = {} }: Omit<Problem, 'reason'>, pieces: readonly string[]): unknown[] {
  const { constraint, table, column, columns, cause } = facts;
  const isUnnamed = code === 'CONSTRAINT_VIOLATION' && (constraint ?? columns) === undefined;
  const words = isUnnamed || WORDED_BY_OTHERS.includes(reasonCode) ? wordsOf(pieces) : undefined;
  return [code, reasonCode, constraint, table, column, columns, cause, words];
}

function sharedFacts(first: Facts, other: Facts = {}): Facts {
  return Object.fromEntries(Object.entries(first).filter(([name, value]) => isDeepStrictEqual(value, other[name])));
}

/** Gathers the causes of one part's rejects, in memory that does not grow with their number. */
export class Causes {
  readonly #part: string;
  readonly #groups = new Map<string, Group>();

  constructor(part: string) {
    this.#part = part;
  }

  add({ origin, problems }: Reject): void {
    const counted = new Set<Group>();
    for (const problem of problems) {
      const group = this.#groupOf(problem);
      if (counted.has(group)) continue;
      counted.add(group);
      if (group.count++ >= EXAMPLES) continue;
      const value = problem.value === undefined ? undefined : showValue(problem.value);
      group.examples.push({ line: origin.line ?? origin.record, value });
    }
  }

  #groupOf({ code = 'INVALID_VALUE', ...problem }: Problem): Group {
    let field = problem.field?.replace(/(?<=\.)\d+(?=\.|$)/g, '*');
    let { reasonCode, facts } = problem;
    let pieces = problem.reason.split(field === undefined && code === 'CONSTRAINT_VIOLATION' ? NUMBERS : ANY_VARIABLE);
    const keyOf = (): string => JSON.stringify([field, identityOf({ code, reasonCode, facts }, pieces)]);
    if (this.#groups.size >= MOST_GROUPS && !this.#groups.has(keyOf())) {
      [field, reasonCode, facts, pieces] = [undefined, undefined, undefined, ['other reasons']];
    }
    const key = keyOf();
    const group = this.#groups.get(key) ?? {
      part: this.#part,
      field,
      code,
      reasonCode,
      facts,
      pieces,
      count: 0,
      examples: [],
    };
    this.#groups.set(key, group);
    // The cause keeps the words of its first reason.
    if (wordsOf(pieces) === wordsOf(group.pieces)) {
      for (const [at, piece] of pieces.entries()) if (group.pieces[at] !== piece) group.pieces[at] = VARIES;
    }
    group.facts &&= sharedFacts(group.facts, facts);
    return group;
  }

  /** The most frequent first. */
  list(): RejectCause[] {
    const causes = [...this.#groups.values()].map(({ pieces, ...group }) => ({ ...group, reason: pieces.join('') }));
    return causes.sort((a, b) => b.count - a.count);
  }
}
