import type { Facts } from '../contracts/batch.ts';
import { suggestName } from './nearest-name.ts';
import { showValue } from './problems.ts';
import { redact } from './redact.ts';
import { RowpipeError } from './rowpipe-error.ts';

export interface OptionCheck {
  /** Completes "must be …". */
  readonly expected: string;
  readonly required?: boolean;
  accepts(value: unknown): boolean;
}

export type OptionChecks<T> = { readonly [Name in keyof T]-?: OptionCheck };

const check = (expected: string, accepts: (value: unknown) => boolean): OptionCheck => ({ expected, accepts });
const isName = (value: unknown): boolean => typeof value === 'string' && value !== '';

/** The building blocks of `checkOptions`. */
export const is = {
  check,
  anything: check('anything', () => true),
  boolean: check('true or false', (value) => typeof value === 'boolean'),
  string: check('text', (value) => typeof value === 'string'),
  name: check('a name', isName),
  names: check('a name or a list of names', (value) =>
    Array.isArray(value) ? value.length > 0 && value.every(isName) : isName(value),
  ),
  differentNames: check(
    'a list of different names',
    (value) => Array.isArray(value) && value.length > 0 && value.every(isName) && new Set(value).size === value.length,
  ),
  function: check('a function', (value) => typeof value === 'function'),
  object: check('an object', (value) => typeof value === 'object' && value !== null && !Array.isArray(value)),
  list: check('a list', Array.isArray),
  integer: (least: number, most?: number): OptionCheck =>
    check(
      `a whole number from ${least}${most === undefined ? '' : ` to ${most}`}`,
      (value) =>
        Number.isSafeInteger(value) &&
        (value as number) >= least &&
        (value as number) <= (most ?? Number.POSITIVE_INFINITY),
    ),
  oneOf: (...values: readonly unknown[]): OptionCheck =>
    check(`one of ${values.map(showValue).join(', ')}`, (value) => values.includes(value)),
  listOf: (item: OptionCheck): OptionCheck =>
    check(`a list, each item ${item.expected}`, (value) => Array.isArray(value) && value.every(item.accepts)),
  either: (...checks: readonly OptionCheck[]): OptionCheck =>
    check(checks.map((one) => one.expected).join(', or '), (value) => checks.some((one) => one.accepts(value))),
  required: (inner: OptionCheck): OptionCheck => ({ ...inner, required: true }),
};

/** `owner` is the function that was given the options. `facts.option` names the one that the message starts with. */
export function invalidOption(owner: string, message: string, hint?: string, facts?: Facts): RowpipeError {
  return new RowpipeError('INVALID_OPTION', `${owner}: ${message}`, {
    hint,
    facts: { owner: redact(owner), ...facts },
  });
}

export function checkArgument(owner: string, name: string, value: unknown, wanted: OptionCheck): void {
  if (wanted.accepts(value)) return;
  const secret = /password|secret|token|passphrase|privateKey|headers|credentials/i.test(name);
  const found = secret || (typeof value === 'object' && value !== null) ? '' : `, not ${showValue(value)}`;
  throw invalidOption(owner, `${name} must be ${wanted.expected}${found}`, undefined, { option: name });
}

/** Refuses unknown options, suggesting the nearest, and values of the wrong kind. */
export function checkOptions<T extends object>(owner: string, options: T, checks: OptionChecks<T>): void {
  checkArgument(owner, 'the options', options, is.object);
  for (const name of Object.keys(options)) {
    if (Object.hasOwn(checks, name)) continue;
    throw invalidOption(owner, `there is no option "${name}"`, suggestName(name, Object.keys(checks)));
  }
  for (const [name, wanted] of Object.entries<OptionCheck>(checks)) {
    const value = options[name as keyof T];
    if (value !== undefined || wanted.required) checkArgument(owner, name, value, wanted);
  }
}

/** The value of an option that takes one item or several, as a list. */
export function listOf<T>(value: T | readonly T[] | undefined): readonly T[] {
  if (value === undefined) return [];
  return Array.isArray(value) ? value : [value as T];
}
