import {
  checkArgument,
  checkOptions,
  invalidOption,
  is,
  isScalar,
  listOf,
  pack,
  rejectRow,
  showValue,
  toText,
} from '@rowpipe/core';
import { readBoolean } from '@rowpipe/text/values';
import { type Converter, textOf, unlessBlank } from './converter.ts';

export interface BooleanOptions {
  /** The words for true, in place of the usual ones. The first is written on export. */
  readonly true?: string | readonly string[];
  /** The words for false. Include `''` to make an empty cell false. */
  readonly false?: string | readonly string[];
}

export interface LookupTableOptions<Otherwise = never> {
  /** Matches keys despite their case and surrounding spaces. */
  readonly ignoreCase?: boolean;
  /** The result for a value that the table lacks, which is otherwise rejected. */
  readonly otherwise?: Otherwise;
}

const LISTED = 10;
/** Every reject carries its facts, so a large table is not listed whole. */
const MOST_ALLOWED = 100;
const loosely = (text: string): string => text.trim().toLowerCase();
const identity = (value: unknown): string => (value !== null && isScalar(value) ? `=${toText(value)}` : pack(value));

/** Replaces a value with its entry in a table. The inverse gives the first key that has the entry. */
export function lookup<const Value, const Otherwise = never>(
  table: Readonly<Record<string, Value>> | ReadonlyMap<unknown, Value>,
  options: LookupTableOptions<Otherwise> = {},
): Converter<NoInfer<Value | Otherwise> | null> {
  checkArgument('convert.lookup', 'the table', table, is.object);
  checkOptions('convert.lookup', options, { ignoreCase: is.boolean, otherwise: is.anything });
  const entries: [unknown, Value][] = table instanceof Map ? [...table] : Object.entries(table);
  const keyOf = (value: unknown): string => {
    const text = value === null ? '' : textOf(value);
    return options.ignoreCase ? loosely(text) : text;
  };
  const forward = new Map<string, Value>();
  for (const [key, value] of entries) {
    if (forward.has(keyOf(key)) && forward.get(keyOf(key)) !== value) {
      throw invalidOption('convert.lookup', `${showValue(key)} has two meanings`);
    }
    forward.set(keyOf(key), value);
  }
  const listed = entries.slice(0, LISTED).map(([key]) => showValue(key));
  const reason = `is not one of ${listed.join(', ')}${entries.length > LISTED ? ', …' : ''}`;
  const facts = { allowed: entries.slice(0, MOST_ALLOWED).map(([key]) => (key === null ? '' : textOf(key))) };
  let back: Map<string, unknown> | undefined;
  return {
    name: 'lookup',
    convert: (value) => {
      const key = keyOf(value);
      const entry = forward.get(key);
      if (entry !== undefined || forward.has(key)) return entry as Value;
      if (key === '') return null;
      if (options.otherwise !== undefined) return options.otherwise;
      throw rejectRow(reason, { value, reasonCode: 'NOT_ALLOWED', facts });
    },
    invert: (value) => {
      back ??= new Map(entries.toReversed().map(([key, entry]) => [identity(entry), key]));
      if (back.has(identity(value))) return back.get(identity(value));
      // SQLite and MySQL give booleans back as 0 and 1.
      if ((value === 0 || value === 1) && back.has(identity(value === 1))) return back.get(identity(value === 1));
      if (value === null) return null;
      const isOtherwise = options.otherwise !== undefined && identity(value) === identity(options.otherwise);
      if (isOtherwise && !forward.has(keyOf(value))) return value;
      throw rejectRow('has no key in the lookup table', { value, reasonCode: 'NOT_REVERSIBLE' });
    },
  };
}

function truthOf(value: unknown): boolean {
  const truth = typeof value === 'boolean' ? value : readBoolean(textOf(value));
  if (truth === undefined) throw rejectRow('is not true or false', { value, reasonCode: 'NOT_A_BOOLEAN' });
  return truth;
}

/** True or false, from yes/no, y/n, true/false, t/f, on/off or 1/0 in any case, or from the given words. */
export function boolean(options: BooleanOptions = {}): Converter<boolean | null> {
  const isWords = is.either(is.string, is.listOf(is.string));
  checkOptions('convert.boolean', options, { true: isWords, false: isWords });
  const [yes, no] = [listOf(options.true), listOf(options.false)];
  const about = { name: 'boolean', type: { kind: 'boolean' } } as const;
  if (yes.length + no.length === 0) return { ...about, convert: unlessBlank(truthOf), invert: unlessBlank(truthOf) };
  if (yes.length === 0 || no.length === 0 || yes.some((word) => no.map(loosely).includes(loosely(word)))) {
    throw invalidOption('convert.boolean', 'true and false must both be given, with different words');
  }
  const table = new Map([...yes, ...no].map((word) => [word, yes.includes(word)]));
  const words = lookup(table, { ignoreCase: true });
  return {
    ...about,
    convert: (value, row) => (typeof value === 'boolean' ? value : words.convert(value, row)),
    invert: unlessBlank((value) => (truthOf(value) ? yes[0] : no[0])),
  };
}
