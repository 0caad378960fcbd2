import { invalidOption } from '@rowpipe/core';
import { type SyncOptions, type SyncReport, sync } from '@rowpipe/sync';
import type { Command } from 'commander';
import { addFlags, type FlagGroup, givenFlags } from '../flags/flag-group.ts';
import { parse } from '../flags/flag-values.ts';
import { parseFolder, sqliteFileOf, TOKEN_FLAG, TOKEN_VARIABLE, tokenOfEnvironment } from '../flags/mirror-flags.ts';
import { PROJECT_FLAGS } from '../flags/shared-flags.ts';
import { Output } from '../output/output.ts';
import { syncText } from '../output/sync-text.ts';
import { emptyFileRemover } from '../project-closer.ts';
import { watch } from '../watch-run.ts';
import { withMirrorOptions } from '../with-mirror-options.ts';

const SYNC_FLAGS: FlagGroup = {
  heading: 'What to mirror',
  flags: [
    {
      flag: '--table <names>',
      help: 'tables, each a name or theirs=ours; by default all that are offered',
      parse: parse.names,
    },
    {
      flag: '--folder <name=path>',
      help: "one of the server's folders, and where it goes; may be repeated",
      parse: parseFolder,
    },
    TOKEN_FLAG,
    { flag: '--no-create-table', help: 'fail if a table is missing here' },
    { flag: '--dry-run', help: 'show the plan, and change nothing' },
    { flag: '--timeout-ms <n>', help: 'how long the server may stay silent', parse: parse.count },
    { flag: '--max-record-size <n>', help: 'the most bytes in one row', parse: parse.count },
  ],
};

interface SyncFlags extends Omit<SyncOptions, 'database' | 'tables' | 'folders'> {
  readonly config?: string;
  readonly table?: string[];
  readonly folder?: Record<string, string>;
}

interface ClientOptions extends SyncOptions {
  readonly url?: string;
}

const EXAMPLES = `
Rows and files that the server lacks are deleted here.

Examples:
  export ${TOKEN_VARIABLE}=...
  rowpipe sync https://example.com/sync shop.db --dry-run
  rowpipe sync http://localhost:7070 postgres://localhost/copy --table categories,products
  rowpipe sync http://localhost:7070 --folder images=public/images`;

function renaming(text: string): [string, string] {
  const at = text.indexOf('=');
  return at < 0 ? [text, text] : [text.slice(0, at), text.slice(at + 1)];
}

function pull({ url, token = tokenOfEnvironment(), ...options }: ClientOptions): Promise<SyncReport> {
  if (url === undefined) throw invalidOption('sync', "the server's address is missing", 'See: rowpipe help sync');
  return sync(url, { ...options, token });
}

async function run(url: string | undefined, address: string | undefined, flags: SyncFlags): Promise<SyncReport> {
  const { table, folder: folders, ...others } = flags;
  const tables = table && Object.fromEntries(table.map(renaming));
  const removeIfEmpty = emptyFileRemover(address && sqliteFileOf(address));
  const given = { ...others, url: url || undefined, tables, folders };
  return withMirrorOptions<ClientOptions, SyncReport>('client', address, given, pull).finally(removeIfEmpty);
}

export function define(command: Command): void {
  addFlags(command, SYNC_FLAGS, PROJECT_FLAGS)
    .summary("make tables and folders equal to a server's")
    .description(
      'Makes tables and folders here equal to those that rowpipe serve offers. A cut transfer changes nothing.',
    )
    .argument('[url]', "the server's address")
    .argument('[database]', 'a database URL or an SQLite file')
    .addHelpText('after', EXAMPLES)
    .action(async (url: string | undefined, address: string | undefined) => {
      const output = new Output(command);
      const flags = givenFlags<SyncFlags>(command, SYNC_FLAGS, PROJECT_FLAGS);
      const report = await watch(output, ({ signal }) => run(url, address, { ...flags, signal }));
      if (!report) return;
      output.notices(report.notices);
      output.result(report, () => (output.quiet && !report.dryRun ? [] : syncText(report)));
    });
}
