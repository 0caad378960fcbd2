import type { Scope } from '@rowpipe/databases/contracts';
import { loadProject } from '@rowpipe/runner/config';
import { serveUi } from '@rowpipe/web';
import type { Command } from 'commander';
import { addFlags, type FlagGroup, givenFlags } from '../flags/flag-group.ts';
import { parse } from '../flags/flag-values.ts';
import { PROJECT_FLAGS, SCOPE_FLAGS } from '../flags/shared-flags.ts';
import { interruptible, untilInterrupted } from '../interruptible.ts';
import { Output, printError } from '../output/output.ts';
import { projectCloser } from '../project-closer.ts';

const UI_FLAGS: FlagGroup = {
  heading: 'Where to listen',
  flags: [{ flag: '--port <n>', help: 'the port on 127.0.0.1; by default any that is free', parse: parse.count }],
};

export function define(command: Command): void {
  addFlags(command, UI_FLAGS, SCOPE_FLAGS, PROJECT_FLAGS)
    .summary("open a project's importers, exports and history in a browser")
    .description("Serves a page with a project's importers, exports and history on this machine, until it is stopped.")
    .action(async () => {
      const { port = 0, scope } = givenFlags<{ port?: number; scope?: Scope }>(command, UI_FLAGS, SCOPE_FLAGS);
      const project = await loadProject(command.opts().config);
      const closeProject = projectCloser(project);
      await interruptible(async (signal) => {
        const { url, close } = await serveUi(project, { port, scope, onError: printError });
        const output = new Output(command);
        output.result({ status: 'listening', url }, () => [`Open ${url}`, 'Press Ctrl-C to stop.']);
        await untilInterrupted(signal);
        await close();
      }).finally(closeProject);
    });
}
