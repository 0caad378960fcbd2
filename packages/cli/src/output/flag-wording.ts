import { type Facts, listOf } from '@rowpipe/core';

/** The library's functions that a command calls itself, whose names mean nothing to its user. */
const CALLED = /^(?:copy|inspect|to|\w+Reader|(\w+Saver))(?:, \w+)?$/;
/** Text in double quotes, which is data; or a name such as `key` or `options.key`, with the value that follows it. */
const TOKEN = /"(?:[^"\\]|\\.)*"|(?<![\w./-])((?:(?:targetO|o)ptions\.)?\w+)(?:(: | to )(true\b|false\b|'[^']+'))?/g;
const SHORTER = new Map([
  ['nullTokens', 'null'],
  ['nullToken', 'null'],
]);

/**
 * Makes a function that shows a command's flags in place of the option names in a message. A name that is written as
 * code, such as `maxErrors` or `mode: 'sync'`, is looked up among the flags. An everyday word, such as `key`, is an option
 * only if `facts.options` lists it, and then in its last place, since advice ends a message.
 */
export function flagWording(flags: readonly string[]): (message: string, facts?: Facts) => string {
  const flagOf = (option: string, prefix = ''): string | undefined => {
    const [, scope, name = ''] = /^(?:(\w+)\.)?(\w+)$/.exec(option) ?? [];
    const words = (SHORTER.get(name) ?? name).replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`);
    const forms = scope === 'targetOptions' ? [`target-${words}`, words] : [words];
    const prefixes = scope ? [prefix, 'no-'] : [prefix];
    return forms.flatMap((form) => prefixes.map((one) => `--${one}${form}`)).find((flag) => flags.includes(flag));
  };
  /** An option error's facts name the function that refused, and the option that its message starts with. */
  const withoutOwner = (message: string, { owner, option }: Facts): string => {
    const [called, saver] = CALLED.exec(String(owner)) ?? [];
    if (!called) return message;
    const statement = message.slice(`${called}: `.length);
    const flag = typeof option === 'string' && flagOf(`${saver ? 'targetOptions' : 'options'}.${option}`);
    return flag ? flag + statement.slice(option.length) : statement;
  };
  return (message, facts = {}) => {
    const text = withoutOwner(message, facts);
    const lastPlaces = new Map([...text.matchAll(TOKEN)].map(({ 1: name, index }) => [name, index]));
    return text.replace(TOKEN, (whole, name = '', joint?: string, value?: string, at?: number) => {
      const isListed = listOf(facts.options).includes(name) && lastPlaces.get(name) === at;
      const isOption = isListed || joint === ': ' || /[A-Z.]/.test(name.slice(1));
      const flag = isOption && flagOf(name, value === 'false' ? 'no-' : '');
      if (!flag) return whole;
      return value?.startsWith("'") ? `${flag} ${value.slice(1, -1)}` : flag;
    });
  };
}
