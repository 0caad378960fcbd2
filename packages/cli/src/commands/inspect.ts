import { type InspectOptions, inspect } from '@rowpipe/jobs/inspect';
import type { Command } from 'commander';
import { LIMIT_FLAGS, READING_FLAGS, readingOptions } from '../flags/file-flags.ts';
import { addFlags, type FlagGroup, givenFlags } from '../flags/flag-group.ts';
import { parse } from '../flags/flag-values.ts';
import { LOCALE_FLAGS } from '../flags/table-flags.ts';
import { inspectionText } from '../output/inspection-text.ts';
import { Output } from '../output/output.ts';
import { projectFormats } from '../project-formats.ts';
import { watch } from '../watch-run.ts';

const SOURCE_FLAGS: FlagGroup = {
  heading: 'Source',
  flags: [
    { flag: '--from <format>', help: "the source's format; by default its extension or content tells" },
    { flag: '--table <name>', help: 'the table or collection; without it, they are listed' },
    { flag: '--query <query>', help: 'SQL to read, or a MongoDB filter or pipeline in JSON' },
    { flag: '--sample-size <n>', help: 'rows to show; 10 by default', parse: parse.count },
    { flag: '--limit <n>', help: 'rows to read; all by default', parse: parse.count },
  ],
};

const EXAMPLES = `
Examples:
  rowpipe inspect products.csv
  rowpipe inspect prices.xlsx --sheet 2026 --sample-size 3
  rowpipe inspect postgres://localhost/shop --table orders --limit 10000
  cat feed | rowpipe inspect - --json`;

export function define(command: Command): void {
  addFlags(command, SOURCE_FLAGS, READING_FLAGS, LOCALE_FLAGS, LIMIT_FLAGS)
    .summary("show a source's format, columns and first rows")
    .description(
      "Shows a source's format, encoding and dialect, its columns with their likely types, and its first rows.",
    )
    .argument('<source>', 'a path, a glob, a URL, or - for standard input')
    .addHelpText('after', EXAMPLES)
    .action(async (source: string) => {
      const options = {
        ...givenFlags<InspectOptions>(command, SOURCE_FLAGS),
        options: { ...(await readingOptions(command)), ...givenFlags(command, LOCALE_FLAGS) },
        formats: await projectFormats([source], [command.opts().from]),
      };
      const output = new Output(command);
      const found = await watch(output, (watched) => inspect(source, { ...options, ...watched }));
      if (!found) return;
      output.notices(found.notices);
      output.result(found, () => inspectionText(found, process.stdout.columns || undefined));
    });
}
