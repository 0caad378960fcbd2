import { isPlainObject } from '@rowpipe/core';
import { readBoolean } from '@rowpipe/text/values';
import { keyText } from '../reshaping/index.ts';
import { parsePattern } from './parse-pattern.ts';
import { ANY, type Check, type RuleKind, type RuleKinds } from './rule.ts';
import { cellText, listed } from './values.ts';

const LOCAL_PART = /^[\p{L}\p{M}\p{N}!#$%&'*+/=?^_`{|}~-]+$/u;
const DOMAIN_LABEL = /^(?!-)[\p{L}\p{M}\p{N}-]{1,63}(?<!-)$/u;
const UUID = /^[\da-f]{8}(?:-[\da-f]{4}){3}-[\da-f]{12}$/i;
const SCHEME = /^([a-z][a-z\d+.-]*):\/\/[^\s/\\]\S*$/i;
const WEB = ['http', 'https', 'ftp', 'ftps', 'sftp', 'ws', 'wss'];

function isEmail(text: string): boolean {
  const [local, domain = '', extra] = text.split('@');
  const labels = domain.split('.');
  if (extra !== undefined || text.length > 254 || labels.length < 2) return false;
  return local.split('.').every((part) => LOCAL_PART.test(part)) && labels.every((label) => DOMAIN_LABEL.test(label));
}

function isJson(text: string): boolean {
  try {
    JSON.parse(text);
    return true;
  } catch {
    return false;
  }
}

/** Checks a cell's text. Null, a list and an object have none, and fail. */
export function onText(passes: (text: string) => boolean, reason: string): Check {
  return (value) => {
    const text = cellText(value);
    return text !== undefined && passes(text) ? undefined : reason;
  };
}

const plain = (check: Check): RuleKind => ({ takes: [0, 0], prepare: () => check });
const matching = (pattern: RegExp, reason: string): RuleKind => plain(onText((text) => pattern.test(text), reason));

function patternRule(wanted: boolean): RuleKind {
  return {
    takes: [1, 1],
    prepare: (use) => {
      const pattern = parsePattern(use.parameters[0], use.refuse);
      const reason = `${wanted ? 'does not match' : 'must not match'} ${use.parameters[0]}`;
      return onText((text) => pattern.test(text) === wanted, reason);
    },
  };
}

function choiceRule(wanted: boolean): RuleKind {
  return {
    takes: [1, ANY],
    prepare: ({ parameters }) => {
      const choices = new Set<string | undefined>(parameters);
      const passes = (value: unknown): boolean => choices.has(value === null ? '' : cellText(value)) === wanted;
      const reason = wanted ? `is not one of ${listed(parameters)}` : 'is not allowed';
      return (value) => ((Array.isArray(value) ? value.every(passes) : passes(value)) ? undefined : reason);
    },
  };
}

function affixRule(method: 'startsWith' | 'endsWith', verb: string): RuleKind {
  return {
    takes: [1, ANY],
    prepare: ({ parameters }) =>
      onText(
        (text) => parameters.some((affix) => text[method](affix)),
        `does not ${verb} with ${parameters.join(' or ')}`,
      ),
  };
}

function likenessRule(wanted: boolean): RuleKind {
  return {
    takes: [1, 1],
    prepare: ({ parameters: [name] }) => ({
      open: (run) => {
        const other = run.other(name);
        const reason = `${wanted ? 'differs from' : 'is the same as'} ${name}`;
        return (value, subject) => ((keyText(value) === keyText(other(subject))) === wanted ? undefined : reason);
      },
    }),
  };
}

export const TEXT_RULES: RuleKinds = {
  string: plain((value) => (typeof value === 'string' ? undefined : 'is not text')),
  array: plain((value) => (Array.isArray(value) || isPlainObject(value) ? undefined : 'is not a list or an object')),
  boolean: plain(onText((text) => readBoolean(text) !== undefined, 'is not true or false')),
  email: plain(onText(isEmail, 'is not an email address')),
  json: plain(onText(isJson, 'is not valid JSON')),
  uuid: matching(UUID, 'is not a UUID'),
  alpha: matching(/^[\p{L}\p{M}]+$/u, 'may have only letters'),
  alpha_num: matching(/^[\p{L}\p{M}\p{N}]+$/u, 'may have only letters and digits'),
  alpha_dash: matching(/^[\p{L}\p{M}\p{N}_-]+$/u, 'may have only letters, digits, dashes and underscores'),
  url: {
    takes: [0, ANY],
    prepare: ({ parameters }) => {
      const schemes = parameters.length > 0 ? parameters : WEB;
      const isUrl = (text: string): boolean =>
        schemes.includes(SCHEME.exec(text)?.[1].toLowerCase() ?? '') && URL.canParse(text);
      return onText(isUrl, parameters.length > 0 ? `is not a URL with ${parameters.join(' or ')}` : 'is not a URL');
    },
  },
  in: choiceRule(true),
  not_in: choiceRule(false),
  regex: patternRule(true),
  not_regex: patternRule(false),
  starts_with: affixRule('startsWith', 'start'),
  ends_with: affixRule('endsWith', 'end'),
  same: likenessRule(true),
  different: likenessRule(false),
};
