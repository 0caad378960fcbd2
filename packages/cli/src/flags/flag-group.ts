import { type Command, Option } from 'commander';

export interface Flag {
  /** As help shows it, such as `--max-errors <n>`. In camel case, it is the name of the option that it sets. */
  readonly flag: string;
  readonly help: string;
  readonly choices?: readonly string[];
  /** Reads the flag's text; `previous` is what it gave for the same flag earlier on the line. */
  parse?(text: string, previous: never): unknown;
}

/** Flags that help shows under one heading. */
export interface FlagGroup {
  readonly heading: string;
  readonly flags: readonly Flag[];
}

const OUTPUT_FLAGS: FlagGroup = {
  heading: 'Messages',
  flags: [
    { flag: '--json', help: 'print the result, or the error, as one JSON object' },
    { flag: '-q, --quiet', help: 'print no progress, notices or summary' },
  ],
};

/** Adds the groups' flags, and then those that every command has. */
export function addFlags(command: Command, ...groups: readonly FlagGroup[]): Command {
  for (const { heading, flags } of [...groups, OUTPUT_FLAGS]) {
    for (const { flag, help, choices, parse } of flags) {
      const option = new Option(flag, help).helpGroup(`${heading}:`);
      if (choices) option.choices(choices);
      if (parse) option.argParser(parse as (text: string, previous: unknown) => unknown);
      command.addOption(option);
    }
  }
  return command;
}

/** The options that the groups' flags set on this command line. A flag that was not given sets nothing. */
export function givenFlags<T = Record<string, unknown>>(command: Command, ...groups: readonly FlagGroup[]): T {
  const wanted = new Set(groups.flatMap(({ flags }) => flags.map(({ flag }) => flag)));
  const names = command.options.filter(({ flags }) => wanted.has(flags)).map((option) => option.attributeName());
  const given = names.filter((name) => command.getOptionValueSource(name) === 'cli');
  return Object.fromEntries(given.map((name) => [name, command.getOptionValue(name)])) as T;
}
