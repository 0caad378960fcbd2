import { type RetryOptions, retry } from '@rowpipe/runner/retry';
import type { Command } from 'commander';
import { addFlags, type FlagGroup, givenFlags } from '../flags/flag-group.ts';
import { parse } from '../flags/flag-values.ts';
import { PROJECT_FLAGS, RUN_FLAGS, RUN_SCOPE_FLAGS } from '../flags/shared-flags.ts';
import { Output } from '../output/output.ts';
import { watchProject } from '../watch-project.ts';

const RETRY_FLAGS: FlagGroup = {
  heading: 'Bad rows',
  flags: RUN_FLAGS.flags.filter(({ flag }) => /^--(rejects|max-errors|dry-run)/.test(flag)),
};

export function define(command: Command): void {
  addFlags(command, PROJECT_FLAGS, RETRY_FLAGS, RUN_SCOPE_FLAGS)
    .summary("run an import's rejects again")
    .description(
      'Runs only the rejects of an import, through its importers as they are now. It deletes nothing, and when it is repeated it runs only the rows that are still rejected.',
    )
    .argument('<id>', 'the run, as "rowpipe runs" shows it', parse.count)
    .addHelpText('after', '\nExit codes: 0 done, 1 failed, 2 wrong usage, 3 done with rejects.')
    .action(async (id: number) => {
      const options = givenFlags<RetryOptions>(command, RETRY_FLAGS, RUN_SCOPE_FLAGS);
      const output = new Output(command, [options.rejects]);
      await watchProject(output, command, (project, watched) => retry(project, id, { ...options, ...watched }));
    });
}
