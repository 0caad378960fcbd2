import { RowpipeError } from '@rowpipe/core';
import type { Command } from 'commander';
import { addFlags } from '../flags/flag-group.ts';
import { parse } from '../flags/flag-values.ts';
import { PROJECT_FLAGS } from '../flags/shared-flags.ts';
import { Output } from '../output/output.ts';
import { countsText } from '../output/report-text.ts';
import { HISTORY_FLAGS, usingHistory } from '../using-history.ts';

export function define(command: Command): void {
  addFlags(command, PROJECT_FLAGS, HISTORY_FLAGS)
    .summary('stop a live run')
    .description('Stops a live run in another process, as Ctrl-C would there, and waits for it to end.')
    .argument('<id>', 'the run, as "rowpipe runs" shows it', parse.count)
    .addHelpText('after', '\nExit codes: 0 cancelled, 1 it ended otherwise or is still running, 2 wrong usage.')
    .action(async (id: number) => {
      const output = new Output(command);
      await usingHistory(command, output, async (history) => {
        const run = await history.cancel(id);
        if (run.status === 'cancelled') return output.result(run, () => [`Run ${id} is cancelled: ${countsText(run)}`]);
        if (run.status === 'running') {
          throw new RowpipeError('LIMIT_EXCEEDED', `run ${id} has been asked to stop, and has not done so yet`);
        }
        throw new RowpipeError('NOT_FOUND', `run ${id} is not running; its status is ${run.status}`);
      });
    });
}
