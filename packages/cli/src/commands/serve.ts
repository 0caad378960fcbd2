import { existsSync } from 'node:fs';
import { invalidOption, RowpipeError } from '@rowpipe/core';
import { withoutParameters } from '@rowpipe/databases/connect';
import { type ServeOptions, serve } from '@rowpipe/sync';
import type { Command } from 'commander';
import { addFlags, type FlagGroup, givenFlags } from '../flags/flag-group.ts';
import { parse } from '../flags/flag-values.ts';
import { parseFolder, sqliteFileOf, TOKEN_FLAG, TOKEN_VARIABLE, tokenOfEnvironment } from '../flags/mirror-flags.ts';
import { PROJECT_FLAGS } from '../flags/shared-flags.ts';
import { untilInterrupted } from '../interruptible.ts';
import { Output, printError } from '../output/output.ts';
import { watch } from '../watch-run.ts';
import { withMirrorOptions } from '../with-mirror-options.ts';

const SERVE_FLAGS: FlagGroup = {
  heading: 'What to offer, and where',
  flags: [
    { flag: '--table <names>', help: 'tables to offer, parted by commas', parse: parse.names },
    { flag: '--folder <name=path>', help: 'a folder to offer under a name; may be repeated', parse: parseFolder },
    TOKEN_FLAG,
    { flag: '--host <address>', help: 'the address to listen on; 127.0.0.1 by default' },
    { flag: '--port <n>', help: '7070 by default; 0 takes any free port', parse: parse.count },
  ],
};

interface ServeFlags extends Pick<ServeOptions, 'token' | 'host' | 'port'> {
  readonly config?: string;
  readonly table?: string[];
  readonly folder?: Record<string, string>;
}

const EXAMPLES = `
It speaks plain HTTP: beyond this machine, put it behind a proxy with TLS or a tunnel.

Examples:
  export ${TOKEN_VARIABLE}=$(openssl rand -hex 32)
  rowpipe serve postgres://localhost/shop --table categories,products
  rowpipe serve shop.db --table products --folder images=public/images`;

async function listen(output: Output, options: ServeOptions, signal: AbortSignal): Promise<void> {
  const { token = tokenOfEnvironment() } = options;
  if (token === undefined && !options.authorize) {
    throw invalidOption('serve', 'nothing is served without a token', `Put one in ${TOKEN_VARIABLE}, or give --token.`);
  }

  const { url, close } = await serve({ onError: printError, ...options, token });
  output.result({ status: 'listening', url }, () => [`Listening on ${url}`]);
  await untilInterrupted(signal);
  await close();
}

async function run(output: Output, address: string | undefined, flags: ServeFlags, signal: AbortSignal): Promise<void> {
  const { table: tables, folder: folders, ...others } = flags;
  const file = address && sqliteFileOf(address);
  if (file && !existsSync(withoutParameters(file)))
    throw new RowpipeError('NOT_FOUND', 'there is no such file', { source: address });
  await withMirrorOptions<ServeOptions, void>('server', address, { ...others, tables, folders }, (options) =>
    listen(output, options, signal),
  );
}

export function define(command: Command): void {
  addFlags(command, SERVE_FLAGS, PROJECT_FLAGS)
    .summary('offer tables and folders to rowpipe sync')
    .description('Offers the named tables and folders, and nothing else, to rowpipe sync, until it is stopped.')
    .argument('[database]', 'a database URL or an SQLite file')
    .addHelpText('after', EXAMPLES)
    .action(async (address: string | undefined) => {
      const output = new Output(command);
      await watch(output, ({ signal }) =>
        run(output, address, givenFlags(command, SERVE_FLAGS, PROJECT_FLAGS), signal),
      );
    });
}
