import type { ExportOptions } from '@rowpipe/runner/project';
import type { Command } from 'commander';
import { addFlags, type FlagGroup, givenFlags } from '../flags/flag-group.ts';
import { PROJECT_FLAGS, RUN_FLAGS, SCOPE_FLAGS } from '../flags/shared-flags.ts';
import { Output } from '../output/output.ts';
import { watchProject } from '../watch-project.ts';

const TARGET_FLAGS: FlagGroup = {
  heading: 'Target',
  flags: [
    { flag: '--file <target>', help: 'a path, a URL or -; for several exports, a path with {name}' },
    { flag: '--to <format>', help: "the target's format; by default its extension tells" },
    { flag: '--backup <folder>', help: 'where a file that is replaced is kept; by default beside it' },
    { flag: '--no-backup', help: 'keep no copy of it' },
  ],
};

const BAD_ROW_FLAGS: FlagGroup = {
  heading: 'Bad rows',
  flags: RUN_FLAGS.flags.filter(({ flag }) => /^--(rejects|max-errors) /.test(flag)),
};

const OPTION_FLAGS = [TARGET_FLAGS, SCOPE_FLAGS, BAD_ROW_FLAGS];

const EXAMPLES = `
Without --file, an importer writes its own source, and keeps a copy of the old one.

Examples:
  rowpipe export books --file books.xlsx
  rowpipe export --file "out/{name}.csv"
  rowpipe export books --file - --to ndjson

Exit codes: 0 done, 1 failed, 2 wrong usage, 3 done with rejects.`;

type Flags = ExportOptions & { readonly file?: string; readonly to?: string };

export function define(command: Command): void {
  addFlags(command, PROJECT_FLAGS, ...OPTION_FLAGS)
    .summary("run a project's exporters, or its importers backwards")
    .description("Runs a project's exporters, or its importers backwards, which writes files that import unchanged.")
    .argument('[names...]', 'the exporters or importers; by default all that have a file')
    .addHelpText('after', EXAMPLES)
    .action(async (names: string[]) => {
      const { file: target, to: format, ...given } = givenFlags<Flags>(command, ...OPTION_FLAGS);
      const output = new Output(command, [target, given.rejects]);
      await watchProject(output, command, (project, watched) =>
        project.export(names, { ...given, target, format, ...watched }),
      );
    });
}
