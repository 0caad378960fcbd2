import type { Awaitable, Facts, Origin, Row } from '@rowpipe/core';
import type { Session } from '@rowpipe/databases/contracts';
import type { Source } from '../paths/index.ts';
import type { SeenKeys } from '../reshaping/index.ts';

/** `true` or nothing passes. `false` fails, and so does a reason, such as `is not in stock`. */
// biome-ignore lint/suspicious/noConfusingVoidType: a function without a return statement must fit
export type Verdict = boolean | string | undefined | void;

/** A rule of one's own. Declared as a method, so that it may state the narrower type that its value has. */
export type RuleFunction<T = Row> = { check(value: unknown, row: Readonly<T>): Awaitable<Verdict> }['check'];

/** A rule of one's own for rule strings: `multiple:5` gives it the parameters `['5']`. */
export type NamedRule<T = Row> = {
  check(value: unknown, row: Readonly<T>, parameters: readonly string[]): Awaitable<Verdict>;
}['check'];

/** `'required|max:20'`, or a list with a rule in each item, where a pattern may hold a `|`. */
export type FieldRules<T = Row> = string | readonly (string | RegExp | RuleFunction<T>)[];

/** Rules by column or path. A `*` in a path stands for each item of a list. */
export type Rules<T = Row> = { readonly [field: string]: FieldRules<T> };

/** The row that is being checked. */
export interface Subject {
  readonly row: Row;
  readonly origin: Origin;
  /** The value's index in each list that a `*` stands for. */
  at: readonly number[];
  /** Whether the value has failed an earlier rule. */
  failed: boolean;
  /** The row is rejected already, and a field that it lacks may be one whose value is not known. */
  readonly partial?: boolean;
  /** Keys to remember, provided that the row passes every rule. */
  claims: [SeenKeys, string][] | undefined;
}

/** Why a value fails a rule: a problem without its field and value. */
export interface Failure {
  readonly reason: string;
  readonly reasonCode: string;
  readonly facts?: Facts;
}

export const failure = (reason: string, reasonCode: string, facts?: Facts): Failure =>
  facts ? { reason, reasonCode, facts } : { reason, reasonCode };

/** Gives nothing for a value that passes. */
export type Check = (value: unknown, subject: Subject) => Awaitable<Failure | undefined>;

/** What a rule can use of its run. */
export interface RuleRun {
  readonly source: Source;
  /** Reads another field of the row. */
  other(name: string): (subject: Subject) => unknown;
  /** The run's session, for looking up rows of this table. */
  session(table: string): Promise<Session>;
  /** A set that forgets the keys of an undone chunk. */
  seenKeys(): SeenKeys;
  /** Has work done before each batch, with the field's values in it. */
  beforeBatch(work: (values: readonly unknown[]) => Promise<void>): void;
}

/** A rule as it was written, with what it needs to know of its neighbours. */
export interface RuleUse {
  readonly parameters: readonly string[];
  readonly field: string;
  /** The field also has `numeric`, `integer` or `decimal`, so its size is its value. */
  readonly numeric: boolean;
  /** The field's `date_format`. */
  readonly dateFormat: string | undefined;
  readonly locale: string | undefined;
  /** The error for a wrong parameter. */
  refuse(why: string, hint?: string): Error;
}

/** A check that needs nothing of a run, or the way to make one for a run. */
export type Prepared = Check | { open(run: RuleRun): Awaitable<Check> };

export interface RuleKind {
  /** The least and the most parameters. */
  readonly takes: readonly [number, number];
  /** It is checked even where the value is absent or empty, and its failure ends the field's checks. */
  readonly implicit?: boolean;
  /** It remembers the values that it has seen, so it must be called only once for each. */
  readonly stateful?: boolean;
  readonly needsDatabase?: boolean;
  /** Checks the parameters, when `validate` is called. */
  prepare(use: RuleUse): Prepared;
}

export type RuleKinds = Readonly<Record<string, RuleKind>>;

export const ANY = Number.POSITIVE_INFINITY;
