import type { Facts } from '@rowpipe/core';

const QUOTED = /("(?:[^"\\]|\\.)*")/;
/** The library's functions that a command calls itself, whose names mean nothing to its user. */
const CALLED = /^(?:copy|inspect|to|\w+Reader|(\w+Saver))(?:, \w+)?$/;
const WITH_VALUE = /(?<![\w.-])(\w+)(?:: | to )(?:(true|false)\b|'([^']+)')/g;
/** An everyday word is an option only after one of these verbs; a name in camel case is one anywhere. */
const NAME =
  /(?<=\b(?:[Ss]et(?: another| \w+,? or)?|[Rr]aise|name it in|some with|the option) )\w+(?:\.\w+)?|(?<![\w./-])(?:(?:targetO|o)ptions\.\w+|[a-z]+[A-Z]\w*)/g;

const SHORTER = new Map([
  ['nullTokens', 'null'],
  ['nullToken', 'null'],
]);

/**
 * Makes a function that shows a command's flags in place of the option names in a message. An option error's facts
 * name the function and the option that it is about. Options that a hint only mentions are found by their form.
 */
export function flagWording(flags: readonly string[]): (message: string, facts?: Facts) => string {
  const flagOf = (option: string, prefix = ''): string | undefined => {
    const [, scope, name = ''] = /^(?:(\w+)\.)?(\w+)$/.exec(option) ?? [];
    const words = (SHORTER.get(name) ?? name).replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`);
    const forms = scope === 'targetOptions' ? [`target-${words}`, words] : [words];
    const prefixes = scope ? [prefix, 'no-'] : [prefix];
    return forms.flatMap((form) => prefixes.map((one) => `--${one}${form}`)).find((flag) => flags.includes(flag));
  };
  const withValue = (whole: string, name: string, truth?: string, value?: string): string => {
    const flag = flagOf(name, truth === 'false' ? 'no-' : '');
    return flag ? [flag, value].filter(Boolean).join(' ') : whole;
  };
  const withoutOwner = (message: string, { owner, option }: Facts): string => {
    const [called, saver] = CALLED.exec(String(owner)) ?? [];
    if (!called) return message;
    const statement = message.slice(`${called}: `.length);
    const flag = typeof option === 'string' && flagOf(`${saver ? 'targetOptions' : 'options'}.${option}`);
    return flag ? flag + statement.slice(option.length) : statement;
  };
  const reword = (text: string): string =>
    text.replace(WITH_VALUE, withValue).replace(NAME, (name) => flagOf(name) ?? name);

  // What stands in double quotes is data.
  return (message, facts = {}) =>
    withoutOwner(message, facts)
      .split(QUOTED)
      .map((part, index) => (index % 2 === 0 ? reword(part) : part))
      .join('');
}
