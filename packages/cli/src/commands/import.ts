import { invalidOption } from '@rowpipe/core';
import type { ImportOptions } from '@rowpipe/runner/project';
import type { Command } from 'commander';
import { detach, foreground } from '../detach.ts';
import { addFlags, type FlagGroup, givenFlags } from '../flags/flag-group.ts';
import { QUEUE_FLAGS, type QueueFlags, queueOf } from '../flags/queue-flags.ts';
import { PROJECT_FLAGS, RESUME_FLAGS, RUN_FLAGS, SCOPE_FLAGS } from '../flags/shared-flags.ts';
import { TABLE_FLAGS } from '../flags/table-flags.ts';
import { Output } from '../output/output.ts';
import { watchProject } from '../watch-project.ts';

const IMPORT_FLAGS: FlagGroup = {
  heading: 'In place of what the importers say',
  flags: [
    { flag: '--file <source>', help: 'what the one named importer reads: a path, a glob, a URL, or -' },
    ...TABLE_FLAGS.flags.filter(({ flag }) => flag.startsWith('--mode ')),
    { flag: '--no-dependencies', help: 'run only the named importers' },
  ],
};

const OPTION_FLAGS = [IMPORT_FLAGS, SCOPE_FLAGS, RUN_FLAGS, RESUME_FLAGS];

const EXAMPLES = `
With several importers, --rejects rejects.csv gives each its own file, such as
rejects.authors.csv; or write {name} in the path.

Examples:
  rowpipe import
  rowpipe import books --dry-run
  rowpipe import books --file new-books.xlsx --rejects rejects.csv
  rowpipe import books --mode sync --no-dependencies

Exit codes: 0 done, 1 failed, 2 wrong usage, 3 done with rejects.`;

export function define(command: Command): void {
  addFlags(command, PROJECT_FLAGS, ...OPTION_FLAGS, QUEUE_FLAGS)
    .summary("run a project's importers")
    .description("Runs a project's importers after those that they depend on, by default in one transaction.")
    .argument('[names...]', 'the importers; by default all that have a source')
    .addHelpText('after', EXAMPLES)
    .action(async (names: string[]) => {
      const { file, ...given } = givenFlags<ImportOptions & { file?: string }>(command, ...OPTION_FLAGS);
      const queueing = givenFlags<QueueFlags>(command, QUEUE_FLAGS);
      const letGo = foreground();
      const options: ImportOptions = { ...given, source: file, queue: queueOf(queueing), onProgress: letGo };
      const output = new Output(command, [options.rejects]);
      if (queueing.detach && !letGo) {
        if (file === '-' || output.dataOnStdout)
          throw invalidOption('import', '--detach cannot use standard input or output');
        return detach(output);
      }
      await watchProject(output, command, (project, watched) => project.import(names, { ...options, ...watched }));
    });
}
