import { isPlainObject } from '@rowpipe/core';
import { readBoolean } from '@rowpipe/text/values';
import { keyText } from '../reshaping/index.ts';
import { parsePattern } from './parse-pattern.ts';
import { ANY, type Check, type Failure, failure, type RuleKind, type RuleKinds } from './rule.ts';
import { cellText, listed } from './values.ts';

const ATOM = "[\\p{L}\\p{M}\\p{N}!#$%&'*+/=?^_`{|}~-]+";
const DOMAIN_LABEL = '(?!-)[\\p{L}\\p{M}\\p{N}-]{1,63}(?<!-)';
const EMAIL = new RegExp(`^${ATOM}(?:\\.${ATOM})*@${DOMAIN_LABEL}(?:\\.${DOMAIN_LABEL})+$`, 'u');
const LONGEST_EMAIL = 254;
/** Most of what `EMAIL` matches, in half its time. It does not count a label's length, so it is for short text. */
const ASCII_EMAIL = /^[\w+-]+(?:\.[\w+-]+)*@[a-zA-Z\d]+(?:-+[a-zA-Z\d]+)*(?:\.[a-zA-Z\d]+(?:-+[a-zA-Z\d]+)*)+$/;
const UUID = /^[\da-f]{8}(?:-[\da-f]{4}){3}-[\da-f]{12}$/i;
const SCHEME = /^([a-z][a-z\d+.-]*):\/\/[^\s/\\]\S*$/i;
const WEB = ['http', 'https', 'ftp', 'ftps', 'sftp', 'ws', 'wss'];

const isEmail = (text: string): boolean =>
  (text.length <= 63 && ASCII_EMAIL.test(text)) || (text.length <= LONGEST_EMAIL && EMAIL.test(text));

function isJson(text: string): boolean {
  try {
    JSON.parse(text);
    return true;
  } catch {
    return false;
  }
}

/** Checks a cell's text. Null, a list and an object have none, and fail. */
export function onText(passes: (text: string) => boolean, failed: Failure): Check {
  return (value) => {
    const text = cellText(value);
    return text !== undefined && passes(text) ? undefined : failed;
  };
}

const plain = (check: Check): RuleKind => ({ takes: [0, 0], prepare: () => check });
const matching = (pattern: RegExp, failed: Failure): RuleKind => plain(onText((text) => pattern.test(text), failed));
const onlyOf = (pattern: RegExp, allowed: readonly string[], words: string): RuleKind =>
  matching(pattern, failure(`may have only ${words}`, 'INVALID_CHARACTERS', { allowed }));

const NOT_TEXT = failure('is not text', 'NOT_TEXT');
const NOT_A_LIST = failure('is not a list or an object', 'NOT_A_LIST');

function patternRule(wanted: boolean): RuleKind {
  return {
    takes: [1, 1],
    prepare: (use) => {
      const pattern = parsePattern(use.parameters[0], use.refuse);
      const reason = `${wanted ? 'does not match' : 'must not match'} ${use.parameters[0]}`;
      const failed = failure(reason, wanted ? 'PATTERN_MISMATCH' : 'FORBIDDEN_PATTERN', { pattern: use.parameters[0] });
      return onText((text) => pattern.test(text) === wanted, failed);
    },
  };
}

function choiceRule(wanted: boolean): RuleKind {
  return {
    takes: [1, ANY],
    prepare: ({ parameters }) => {
      const choices = new Set<string | undefined>(parameters);
      const passes = (value: unknown): boolean => choices.has(value === null ? '' : cellText(value)) === wanted;
      const failed = wanted
        ? failure(`is not one of ${listed(parameters)}`, 'NOT_ALLOWED', { allowed: parameters })
        : failure('is not allowed', 'FORBIDDEN_VALUE', { forbidden: parameters });
      return (value) => ((Array.isArray(value) ? value.every(passes) : passes(value)) ? undefined : failed);
    },
  };
}

function affixRule(method: 'startsWith' | 'endsWith', verb: string, code: string): RuleKind {
  return {
    takes: [1, ANY],
    prepare: ({ parameters }) => {
      const passes = (text: string): boolean => {
        for (const affix of parameters) if (text[method](affix)) return true;
        return false;
      };
      return onText(passes, failure(`does not ${verb} with ${parameters.join(' or ')}`, code, { allowed: parameters }));
    },
  };
}

function likenessRule(wanted: boolean): RuleKind {
  return {
    takes: [1, 1],
    prepare: ({ parameters: [name] }) => ({
      open: (run) => {
        const other = run.other(name);
        const reason = `${wanted ? 'differs from' : 'is the same as'} ${name}`;
        const failed = failure(reason, wanted ? 'DIFFERS_FROM_FIELD' : 'SAME_AS_FIELD', { field: name });
        return (value, subject) => ((keyText(value) === keyText(other(subject))) === wanted ? undefined : failed);
      },
    }),
  };
}

export const TEXT_RULES: RuleKinds = {
  string: plain((value) => (typeof value === 'string' ? undefined : NOT_TEXT)),
  array: plain((value) => (Array.isArray(value) || isPlainObject(value) ? undefined : NOT_A_LIST)),
  boolean: plain(onText((text) => readBoolean(text) !== undefined, failure('is not true or false', 'NOT_A_BOOLEAN'))),
  email: plain(onText(isEmail, failure('is not an email address', 'NOT_AN_EMAIL'))),
  json: plain(onText(isJson, failure('is not valid JSON', 'NOT_JSON'))),
  uuid: matching(UUID, failure('is not a UUID', 'NOT_A_UUID')),
  alpha: onlyOf(/^[\p{L}\p{M}]+$/u, ['letters'], 'letters'),
  alpha_num: onlyOf(/^[\p{L}\p{M}\p{N}]+$/u, ['letters', 'digits'], 'letters and digits'),
  alpha_dash: onlyOf(
    /^[\p{L}\p{M}\p{N}_-]+$/u,
    ['letters', 'digits', '-', '_'],
    'letters, digits, dashes and underscores',
  ),
  url: {
    takes: [0, ANY],
    prepare: ({ parameters }) => {
      const schemes = parameters.length > 0 ? parameters : WEB;
      const isUrl = (text: string): boolean =>
        schemes.includes(SCHEME.exec(text)?.[1].toLowerCase() ?? '') && URL.canParse(text);
      const reason = parameters.length > 0 ? `is not a URL with ${parameters.join(' or ')}` : 'is not a URL';
      return onText(isUrl, failure(reason, 'NOT_A_URL', { schemes }));
    },
  },
  in: choiceRule(true),
  not_in: choiceRule(false),
  regex: patternRule(true),
  not_regex: patternRule(false),
  starts_with: affixRule('startsWith', 'start', 'PREFIX_MISMATCH'),
  ends_with: affixRule('endsWith', 'end', 'SUFFIX_MISMATCH'),
  same: likenessRule(true),
  different: likenessRule(false),
};
