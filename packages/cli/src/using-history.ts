import type { Scope } from '@rowpipe/databases/contracts';
import { loadProject } from '@rowpipe/runner/config';
import { type History, openHistory } from '@rowpipe/runner/history';
import type { Command } from 'commander';
import type { FlagGroup } from './flags/flag-group.ts';
import type { Output } from './output/output.ts';

export const HISTORY_FLAGS: FlagGroup = {
  heading: 'Project',
  flags: [{ flag: '--history <url>', help: "the history's database, in place of a project's config" }],
};

/** Opens the history that the flags name, and reports a failure. */
export async function usingHistory(
  command: Command,
  output: Output,
  work: (history: History) => Promise<void>,
): Promise<void> {
  const { config, history: url, scope } = command.opts<{ config?: string; history?: string; scope?: Scope }>();
  try {
    const history = openHistory(url ?? (await loadProject(config)), { scope });
    await work(history).finally(() => history.close());
  } catch (error) {
    output.fail(error);
  }
}
