import { Command } from 'commander';

/** A command's file, loaded only when it runs or help is asked for. Each defines the command that it is given. */
const COMMANDS: Readonly<Record<string, () => Promise<{ define(command: Command): void }>>> = {
  copy: () => import('./commands/copy.ts'),
  diff: () => import('./commands/diff.ts'),
  inspect: () => import('./commands/inspect.ts'),
  init: () => import('./commands/init.ts'),
  list: () => import('./commands/list.ts'),
  import: () => import('./commands/import.ts'),
  export: () => import('./commands/export.ts'),
  runs: () => import('./commands/runs.ts'),
  retry: () => import('./commands/retry.ts'),
  cancel: () => import('./commands/cancel.ts'),
  worker: () => import('./commands/worker.ts'),
  ui: () => import('./commands/ui.ts'),
  serve: () => import('./commands/serve.ts'),
  sync: () => import('./commands/sync.ts'),
};

const EXAMPLES = `
Examples:
  rowpipe inspect products.csv
  rowpipe copy products.csv shop.db
  rowpipe copy shop.db products.xlsx
  rowpipe help copy

Exit codes: 0 done, 1 failed, 2 wrong usage, 3 done with rejects.`;

/** The command line: only the command that is named, if there is such a one, and otherwise all. */
export async function createProgram(version: string, wanted = ''): Promise<Command> {
  const program = new Command('rowpipe')
    .description('Moves rows between files and databases, with every row accounted for.')
    .version(version)
    .addHelpText('after', EXAMPLES)
    .configureOutput({ outputError: () => {} })
    .exitOverride();
  for (const name of Object.hasOwn(COMMANDS, wanted) ? [wanted] : Object.keys(COMMANDS)) {
    (await COMMANDS[name]()).define(program.command(name));
  }
  return program;
}
