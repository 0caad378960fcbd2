import { andThen, checkArgument, getField, invalidOption, is, problemsOrThrow, suggestName } from '@rowpipe/core';
import { DATE_RULES } from './date-rules.ts';
import { PRESENCE_RULES } from './presence-rules.ts';
import {
  type Check,
  type Failure,
  type FieldRules,
  failure,
  type NamedRule,
  type Prepared,
  type RuleKind,
  type Rules,
  type RuleUse,
  type Verdict,
} from './rule.ts';
import { SET_RULES } from './set-rules.ts';
import { SIZE_RULES } from './size-rules.ts';
import { nameOfRule, parametersOfRule, type RuleItem, splitRules } from './split-rules.ts';
import { onText, TEXT_RULES } from './text-rules.ts';
import type { ValidateOptions } from './validate-options.ts';

export interface ParsedRule {
  readonly prepared: Prepared;
  readonly implicit: boolean;
  readonly stateful: boolean;
  /** Not built in, so its reason stands even for a null. */
  readonly own: boolean;
  readonly message: string | undefined;
}

export interface ParsedField {
  readonly name: string;
  readonly rules: readonly ParsedRule[];
  readonly nullable: boolean;
  /** Nothing is checked where it is absent. */
  readonly sometimes: boolean;
  /** Its checks end at the first failure. */
  readonly bail: boolean;
  /** No row can pass without it. */
  readonly needed: boolean;
}

const KINDS = new Map(Object.entries({ ...PRESENCE_RULES, ...TEXT_RULES, ...SIZE_RULES, ...DATE_RULES, ...SET_RULES }));
const MARKERS = ['nullable', 'sometimes', 'bail'];
export const NUMERIC_RULES = ['numeric', 'integer', 'decimal'];

const isFieldRules = is.either(
  is.string,
  is.listOf(
    is.check(
      'a rule, a regular expression or a function',
      (item) => typeof item === 'string' || typeof item === 'function' || item instanceof RegExp,
    ),
  ),
);

function failureOf(verdict: Verdict, usual: Failure): Failure | undefined {
  if (verdict === true || verdict === undefined) return undefined;
  return typeof verdict === 'string' && verdict !== '' ? { ...usual, reason: verdict } : usual;
}

/** A function may also throw `rejectRow`, which must not hide the row's other failures. */
function ownCheck(rule: NamedRule, parameters: readonly string[], usual: Failure): Check {
  const caught = (error: unknown): Failure => {
    const problems = problemsOrThrow(error);
    const reason = problems.map((problem) => problem.reason).join('; ');
    const { reasonCode, facts } = problems[0]?.reasonCode ? problems[0] : usual;
    return failure(reason, reasonCode as string, facts);
  };
  return (value, { row }) => {
    try {
      const result = andThen(rule(value, row, parameters), failureOf, usual);
      return result instanceof Promise ? result.catch(caught) : result;
    } catch (error) {
      return caught(error);
    }
  };
}

function checkUse(
  { takes: [least, most], needsDatabase }: RuleKind,
  { parameters, refuse }: RuleUse,
  options: ValidateOptions,
): void {
  if (parameters.length < least || parameters.length > most) {
    const count =
      least === most ? least || 'no' : most === Number.POSITIVE_INFINITY ? `at least ${least}` : `${least} to ${most}`;
    throw refuse(`takes ${count} parameter${least === 1 && most !== 2 ? '' : 's'}`);
  }
  if (needsDatabase && !options.database) throw refuse('needs a database', 'Write validate(rules, { database }).');
}

function parseRule(
  item: RuleItem,
  about: Omit<RuleUse, 'parameters' | 'refuse'>,
  options: ValidateOptions,
): ParsedRule {
  const name = nameOfRule(item);
  const messages = options.messages ?? {};
  const message = (getField(messages, `${about.field}.${name}`) ?? getField(messages, name)) as string | undefined;
  const rule = { implicit: false, stateful: false, own: false, message };
  if (typeof item === 'function')
    return {
      ...rule,
      own: true,
      prepared: ownCheck((value, row) => item(value, row), [], failure('is not valid', 'RULE_FAILED')),
    };
  if (item instanceof RegExp)
    return {
      ...rule,
      prepared: onText(
        (text) => text.search(item) >= 0,
        failure(`does not match ${item}`, 'PATTERN_MISMATCH', { pattern: String(item) }),
      ),
    };
  const parameters = parametersOfRule(item);
  const own = getField(options.rules ?? {}, name) as NamedRule | undefined;
  if (own)
    return {
      ...rule,
      own: true,
      prepared: ownCheck(own, parameters, failure(`fails the rule ${item}`, 'RULE_FAILED', { rule: name, parameters })),
    };
  const refuse = (why: string, hint?: string): Error =>
    invalidOption(`validate, field "${about.field}"`, `"${item}" ${why}`, hint);
  if (MARKERS.includes(name)) throw refuse('takes no parameters');
  const kind = KINDS.get(name);
  if (!kind)
    throw refuse(
      'is not a rule',
      suggestName(name, [...KINDS.keys(), ...MARKERS, ...Object.keys(options.rules ?? {})]),
    );
  const use = { ...about, parameters, refuse };
  checkUse(kind, use, options);
  return { ...rule, implicit: kind.implicit === true, stateful: kind.stateful === true, prepared: kind.prepare(use) };
}

function parseField(field: string, rules: FieldRules, options: ValidateOptions): ParsedField {
  checkArgument('validate', `the rules of "${field}"`, rules, isFieldRules);
  const items = splitRules(rules);
  const names = items.map(nameOfRule);
  const formatted = items[names.indexOf('date_format')];
  const about = {
    field,
    locale: options.locale,
    numeric: names.some((name) => NUMERIC_RULES.includes(name)),
    dateFormat: typeof formatted === 'string' ? parametersOfRule(formatted)[0] : undefined,
  };
  const parsed = items
    .filter((item) => !MARKERS.includes(String(item).trim()))
    .map((item) => parseRule(item, about, options));
  const [nullable, sometimes, bail] = MARKERS.map((marker) => names.includes(marker));
  const needed = !sometimes && (names.includes('required') || names.includes('present'));
  const ordered = parsed.toSorted((a, b) => Number(b.implicit) - Number(a.implicit));
  return { name: field, rules: ordered, nullable, sometimes, bail, needed };
}

/** Parses rules. The error for a wrong one names it and its field. */
export function parseRules(rules: Rules, options: ValidateOptions): ParsedField[] {
  return Object.entries(rules).map(([field, own]) => parseField(field, own, options));
}
