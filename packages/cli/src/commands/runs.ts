import { RowpipeError } from '@rowpipe/core';
import type { History, PruneOptions } from '@rowpipe/runner/history';
import type { Command } from 'commander';
import { addFlags, type FlagGroup, givenFlags } from '../flags/flag-group.ts';
import { parse } from '../flags/flag-values.ts';
import { PROJECT_FLAGS, RUN_SCOPE_FLAGS } from '../flags/shared-flags.ts';
import { Output } from '../output/output.ts';
import { runsText, runText } from '../output/run-text.ts';
import { counted } from '../output/wording.ts';
import { HISTORY_FLAGS, usingHistory } from '../using-history.ts';

interface OneRun {
  readonly rejects?: string;
  readonly part?: string;
  readonly report?: string;
}

const LIST_FLAGS: FlagGroup = {
  heading: 'All runs',
  flags: [{ flag: '--limit <n>', help: 'runs to show; 20 by default', parse: parse.count }],
};

const RUN_FLAGS: FlagGroup = {
  heading: 'One run',
  flags: [
    { flag: '--rejects <file>', help: "write its rejects, in the format of the file's extension; - gets csv" },
    { flag: '--part <name>', help: 'whose rejects, where several importers have some' },
    { flag: '--report <file>', help: 'write its counts, causes and rejects as one HTML page' },
  ],
};

const PRUNE_FLAGS: FlagGroup = {
  heading: 'Pruning',
  flags: [
    { flag: '--prune', help: 'remove old runs with their rejects' },
    { flag: '--older-than <days>', help: 'those that began more than this many days ago', parse: parse.count },
    { flag: '--keep <n>', help: 'all but this many of the newest', parse: parse.count },
  ],
};

const EXAMPLES = `
Examples:
  rowpipe runs
  rowpipe runs 12
  rowpipe runs 12 --rejects rejects.xlsx
  rowpipe runs 12 --report report.html
  rowpipe runs --prune --older-than 30 --keep 10`;

async function showRun(history: History, id: number, { rejects, part, report }: OneRun, output: Output): Promise<void> {
  const run = await history.run(id);
  if (rejects !== undefined) {
    const written = await history.writeRejects(id, rejects, { part });
    output.log([`${counted(written, 'reject')} written to ${rejects}`]);
  }
  if (report !== undefined) {
    await history.writeReport(id, report);
    output.log([`The report is in ${report}`]);
  }
  const causes = await history.causes(id);
  output.result({ ...run, causes }, () => ((rejects ?? report) ? [] : runText(run, causes)));
}

/** A flag that would be ignored is refused. */
function checkFlags(command: Command, id: number | undefined): void {
  const { prune, olderThan, keep, limit, rejects, part, report } = command.opts();
  const faults: [unknown, string][] = [
    [!prune && (olderThan ?? keep) !== undefined, '--older-than and --keep need --prune'],
    [prune && (id ?? limit) !== undefined, '--prune takes no run and no --limit'],
    [id === undefined && (rejects ?? report), '--rejects and --report need the id of a run'],
    [id !== undefined && limit !== undefined, '--limit is for the list, not for one run'],
    [part && !rejects, '--part needs --rejects'],
  ];
  const fault = faults.find(([found]) => found);
  if (fault) throw new RowpipeError('INVALID_OPTION', fault[1], { hint: 'See: rowpipe help runs' });
}

export function define(command: Command): void {
  addFlags(command, PROJECT_FLAGS, HISTORY_FLAGS, RUN_SCOPE_FLAGS, LIST_FLAGS, RUN_FLAGS, PRUNE_FLAGS)
    .summary("show a project's runs and their rejects")
    .description("Lists a project's runs, or shows one with its errors grouped by cause.")
    .argument('[id]', 'the run to show', parse.count)
    .addHelpText('after', EXAMPLES)
    .action(async (id: number | undefined) => {
      checkFlags(command, id);
      const one = givenFlags<OneRun>(command, RUN_FLAGS);
      const { prune, ...rule } = givenFlags<PruneOptions & { prune?: boolean }>(command, PRUNE_FLAGS);
      const output = new Output(command, [one.rejects, one.report]);
      await usingHistory(command, output, async (history) => {
        if (id !== undefined) return showRun(history, id, one, output);
        if (prune) {
          const removed = await history.prune(rule);
          return output.result({ removed }, () => [`${counted(removed, 'run')} removed`]);
        }
        const runs = await history.runs(givenFlags(command, LIST_FLAGS));
        output.result({ runs }, () => runsText(runs));
      });
    });
}
