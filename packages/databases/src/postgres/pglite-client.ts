import { Duplex } from 'node:stream';
import { loadPackage } from '@rowpipe/core';
import type { Client } from 'pg';

/** What is used of PGlite, which is PostgreSQL inside the process. */
export interface PGlite {
  readonly closed: boolean;
  readonly waitReady: Promise<void>;
  runExclusive<T>(work: () => Promise<T>): Promise<T>;
  execProtocolRaw(messages: Uint8Array): Promise<Uint8Array>;
}

export const isPglite = (value: object): value is PGlite => 'execProtocolRaw' in value && 'runExclusive' in value;

// A message is a letter, a length that counts itself, and a body.
const QUERY = 'Q'.charCodeAt(0);
const SYNC = 'S'.charCodeAt(0);
const TERMINATE = 'X'.charCodeAt(0);
const READY = 'Z'.charCodeAt(0);
/** The login is accepted, and the server is ready. */
const WELCOME = Buffer.from('R\0\0\0\x08\0\0\0\0Z\0\0\0\x05I', 'latin1');

/** PGlite can report that it is ready after an error as well as at the end. A client expects only the last. */
function readyOnce(answer: Buffer): Buffer {
  const kept: Buffer[] = [];
  let start = 0;
  for (let at = 0, end = 0; at < answer.length; at = end) {
    end = at + 1 + answer.readUInt32BE(at + 1);
    if (answer[at] !== READY || end === answer.length) continue;
    kept.push(answer.subarray(start, at));
    start = end;
  }
  return Buffer.concat([...kept, answer.subarray(start)]);
}

/**
 * Stands in for a client's socket. PGlite cannot wait for more input, and its owner may use it between any two calls,
 * so it is given each query or pipeline whole. The client writes whole messages, one at a time.
 */
class PgliteSocket extends Duplex {
  readonly #pglite: PGlite;
  #unsent: Buffer[] | undefined;

  constructor(pglite: PGlite) {
    super();
    this.#pglite = pglite;
  }

  connect(): void {
    queueMicrotask(() => this.emit('connect'));
  }

  setNoDelay(): void {}

  override _read(): void {}

  override _final(done: () => void): void {
    done();
    this.destroy();
  }

  override _write(message: Buffer, _encoding: string, done: (error?: Error) => void): void {
    this.#take(message).then(() => done(), done);
  }

  async #take(message: Buffer): Promise<void> {
    if (!this.#unsent) {
      this.#unsent = [];
      return void this.push(WELCOME);
    }
    if (message[0] === TERMINATE) return;
    this.#unsent.push(message);
    if (message[0] !== QUERY && message[0] !== SYNC) return;
    const messages = Buffer.concat(this.#unsent.splice(0));
    const pglite = this.#pglite;
    // The copy is made at once, since PGlite uses the answer's memory again.
    this.push(readyOnce(await pglite.runExclusive(async () => Buffer.from(await pglite.execProtocolRaw(messages)))));
  }
}

/** A node-postgres client whose server is a PGlite. Ending it leaves the PGlite open. */
export async function pgliteClient(pglite: PGlite): Promise<Client> {
  const { default: pg } = await loadPackage('pg', () => import('pg'));
  await pglite.waitReady;
  const client = new pg.Client({ user: 'postgres', ssl: false, stream: () => new PgliteSocket(pglite) });
  await client.connect();
  // The owner's own queries begin and end transactions unseen by the client, so the server has to be asked.
  return Object.assign(client, { getTransactionStatus: () => null });
}
