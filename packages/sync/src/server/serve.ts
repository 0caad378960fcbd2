import { once } from 'node:events';
import { opendir } from 'node:fs/promises';
import type { AddressInfo } from 'node:net';
import { checkOptions, is, type OptionChecks, RowpipeError, toRowpipeError } from '@rowpipe/core';
import { HANDLER_OPTIONS, offerOf, type SyncHandlerOptions } from './handler-options.ts';
import { handlerOf } from './sync-handler.ts';
import { schemaOf } from './table-answers.ts';

export interface ServeOptions extends SyncHandlerOptions {
  /** The address to listen on; `127.0.0.1` by default, which only this machine reaches. */
  readonly host?: string;
  /** 7070 by default; 0 takes any free port. */
  readonly port?: number;
}

export interface SyncServer {
  /** What `sync` takes as its first argument. */
  readonly url: string;
  /** Stops listening and cuts the transfers under way. The database stays open. */
  close(): Promise<void>;
}

const SERVE_OPTIONS: OptionChecks<ServeOptions> = {
  ...HANDLER_OPTIONS,
  host: is.name,
  port: is.check('a whole number from 0 to 65535', (value) => is.integer(0).accepts(value) && Number(value) < 65_536),
};

async function checkFolder(source: string): Promise<void> {
  try {
    await (await opendir(source)).close();
  } catch (cause) {
    throw new RowpipeError('NOT_FOUND', 'there is no such folder, or it cannot be read', { source, cause });
  }
}

/** Runs `syncHandler` in an HTTP server of its own, once it has seen that the tables and folders exist. */
export async function serve(options: ServeOptions): Promise<SyncServer> {
  checkOptions('serve', options, SERVE_OPTIONS);
  const { host = '127.0.0.1', port = 7070 } = options;
  const offer = offerOf('serve', options);
  for (const table of offer.tables.values()) await schemaOf(table);
  for (const folder of offer.folders.values()) await checkFolder(folder);

  const handler = handlerOf(offer, { ...options });
  const answering = new Set<Promise<unknown>>();
  const server = (await import('node:http')).createServer((request, response) => {
    const answer: Promise<unknown> = handler(request, response).then(() => answering.delete(answer));
    answering.add(answer);
  });
  await once(server.listen(port, host), 'listening').catch((error) => {
    throw toRowpipeError(error, 'CONNECTION_FAILED', {
      hint: 'Set another port or host.',
      facts: { options: ['port', 'host'] },
    });
  });
  const bound = server.address() as AddressInfo;
  return {
    url: `http://${bound.address.includes(':') ? `[${bound.address}]` : bound.address}:${bound.port}`,
    async close() {
      const closed = new Promise((done) => server.close(done));
      server.closeAllConnections();
      await Promise.all([closed, ...answering]);
    },
  };
}
