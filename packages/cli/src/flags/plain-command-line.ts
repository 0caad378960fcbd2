import type { CommandLine, Flag, FlagGroup } from './flag-group.ts';

const FORM = /^(?:(-\w), )?(--(no-)?([\w-]+))( <.*>)?$/;

function optionOf(flag: Flag) {
  const [, short, long, negated, words, value] = FORM.exec(flag.flag) ?? [];
  const attributeName = (): string => words.replace(/-(.)/g, (_, first: string) => first.toUpperCase());
  return { ...flag, flags: flag.flag, short, long, attributeName, switchesTo: value ? undefined : !negated };
}

const isFlag = (word: string): boolean => word.startsWith('-') && word !== '-';

/**
 * Reads a command line of known flags with valid values, and this many operands. Loading commander takes a sixth of
 * a short run, so it gets only the other lines: help, mistakes and rare forms. Tests hold this to its results.
 */
export function plainCommandLine(
  args: readonly string[],
  operandCount: number,
  groups: readonly FlagGroup[],
): (CommandLine & { readonly operands: readonly string[] }) | undefined {
  const options = groups.flatMap(({ flags }) => flags.map(optionOf));
  const operands: string[] = [];
  const given: [(typeof options)[number], string][] = [];
  for (let at = 0; at < args.length; at++) {
    const word = args[at];
    if (!isFlag(word)) {
      operands.push(word);
      continue;
    }
    const option = options.find(({ short, long }) => word === long || word === short);
    const text = option?.switchesTo === undefined ? args[++at] : '';
    if (!option || text === undefined || isFlag(text) || option.choices?.includes(text) === false) return undefined;
    given.push([option, text]);
  }
  if (operands.length !== operandCount) return undefined;

  const values = new Map<string, unknown>();
  try {
    for (const [{ attributeName, switchesTo, parse }, text] of given) {
      const name = attributeName();
      values.set(name, switchesTo ?? (parse ? parse(text, values.get(name) as never) : text));
    }
  } catch {
    return undefined;
  }
  return {
    operands,
    options,
    getOptionValue: (name) => values.get(name),
    getOptionValueSource: (name) => (values.has(name) ? 'cli' : undefined),
  };
}
