import { noCounts } from '@rowpipe/core';
import { type DiffOptions, diff } from '@rowpipe/jobs/diff';
import type { Command } from 'commander';
import { EXIT } from '../exit-code.ts';
import { LIMIT_FLAGS, READING_FLAGS, readingOptions } from '../flags/file-flags.ts';
import { addFlags, type FlagGroup, givenFlags } from '../flags/flag-group.ts';
import { parse } from '../flags/flag-values.ts';
import { SCOPE_FLAGS, SEVERAL_TABLES_FLAGS } from '../flags/shared-flags.ts';
import { LOCALE_FLAGS } from '../flags/table-flags.ts';
import { diffText } from '../output/diff-text.ts';
import { Output } from '../output/output.ts';
import { projectFormats } from '../project-formats.ts';
import { watch } from '../watch-run.ts';

const DIFF_FLAGS: FlagGroup = {
  heading: 'What to compare',
  flags: [
    { flag: '--table <name>', help: "one table; by default all tables, or the one with the file's name" },
    { flag: '--other-table <name>', help: "that table's name in B, where it differs" },
    {
      flag: '--key <a,b>',
      help: "the columns that identify a row; by default a table's primary key",
      parse: parse.names,
    },
    { flag: '--from <format>', help: 'the format of A; by default its extension or content tells' },
    { flag: '--to <format>', help: 'the format of B' },
    { flag: '-o, --output <file>', help: 'write every difference here; - is standard output' },
  ],
};

const VALUE_FLAGS: FlagGroup = {
  ...LOCALE_FLAGS,
  flags: [...LOCALE_FLAGS.flags, { flag: '--time-zone <zone>', help: 'the zone of times that have none' }],
};

const EXAMPLES = `
Examples:
  rowpipe diff mysql://localhost/old postgres://localhost/new
  rowpipe diff products.csv shop.db --key ean
  rowpipe diff monday.csv tuesday.xlsx --key id --output changes.csv

Exit codes: 0 equal, 1 failed, 2 wrong usage, 3 different.`;

async function runDiff(command: Command, a: string, b: string): Promise<void> {
  const flags = givenFlags<DiffOptions & { output?: string }>(command, DIFF_FLAGS, SEVERAL_TABLES_FLAGS, SCOPE_FLAGS);
  const formats = await projectFormats([a, b, flags.output], [flags.from, flags.to]);
  const options = { ...(await readingOptions(command)), ...givenFlags(command, VALUE_FLAGS) };
  const output = new Output(command, [flags.output]);
  const report = await watch(output, ({ signal, onProgress }) =>
    diff(a, b, {
      ...{ ...flags, formats, options, signal },
      onProgress: ({ read, durationMs }) => onProgress?.({ ...noCounts(), read, durationMs, fraction: undefined }),
    }),
  );
  if (!report) return;
  output.notices(report.notices);
  if (output.dataOnStdout) output.log(diffText(report));
  output.result(report, () => (output.quiet || output.dataOnStdout ? [] : diffText(report)));
  process.exitCode = report.equal ? EXIT.done : EXIT.different;
}

export function define(command: Command): void {
  addFlags(command, DIFF_FLAGS, SEVERAL_TABLES_FLAGS, SCOPE_FLAGS, VALUE_FLAGS, READING_FLAGS, LIMIT_FLAGS)
    .summary('compare two files, tables or databases')
    .description(
      'Compares two sources by key, or all the tables of two databases. It compares values, not how they are written.',
    )
    .argument('<a>', 'a path, a URL, or - for standard input')
    .argument('<b>', 'a path or a URL')
    .addHelpText('after', EXAMPLES)
    .action((a: string, b: string) => runDiff(command, a, b));
}
