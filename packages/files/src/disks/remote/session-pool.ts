import { toRowpipeError } from '@rowpipe/core';
import { isTransient, retryNetwork } from '../../http/index.ts';
import { codeOf } from '../disk-error.ts';
import type { FileSession } from './file-session.ts';

const IDLE_MS = 1000;
/** FTP's "service not available", which is how a server says that it has too many connections. */
const FTP_BUSY = 421;

export interface Lease {
  readonly session: FileSession;
  /** Gives the session back, or drops it if it may be in the middle of something. Only the first call counts. */
  release(healthy: boolean): void;
}

export type Connect = (signal: AbortSignal) => Promise<FileSession>;

/** Keeps sessions for a moment, so that many files need few logins. An idle one does not hold the process. */
export class SessionPool {
  readonly #idle = new Map<FileSession, NodeJS.Timeout>();
  readonly #connect: Connect;
  readonly #server: string;
  readonly #retries: number | undefined;

  constructor(connect: Connect, server: string, retries: number | undefined) {
    this.#connect = connect;
    this.#server = server;
    this.#retries = retries;
  }

  async lease(signal: AbortSignal): Promise<Lease> {
    signal.throwIfAborted();
    const session = this.#takeIdle() ?? (await this.#open(signal));
    let released = false;
    const release = (healthy: boolean): void => {
      if (released) return;
      released = true;
      signal.removeEventListener('abort', drop);
      if (healthy) this.#keep(session);
      else session.close();
    };
    const drop = (): void => release(false);
    if (signal.aborted) drop();
    signal.throwIfAborted();
    signal.addEventListener('abort', drop);
    return { session, release };
  }

  async use<T>(signal: AbortSignal, work: (session: FileSession) => Promise<T>): Promise<T> {
    const { session, release } = await this.lease(signal);
    try {
      const result = await work(session);
      release(true);
      return result;
    } finally {
      release(false);
    }
  }

  #open(signal: AbortSignal): Promise<FileSession> {
    return retryNetwork(
      () => this.#connect(signal),
      (error) => (isTransient(error) || codeOf(error) === FTP_BUSY ? 'backoff' : 'never'),
      { retries: this.#retries, signal },
    ).catch((error) => {
      throw toRowpipeError(error, 'CONNECTION_FAILED', { source: this.#server });
    });
  }

  #takeIdle(): FileSession | undefined {
    for (const [session, timer] of this.#idle) {
      this.#idle.delete(session);
      clearTimeout(timer);
      if (session.socket.ref().readyState === 'open') return session;
      session.close();
    }
    return undefined;
  }

  #keep(session: FileSession): void {
    const expire = (): void => {
      this.#idle.delete(session);
      session.close();
    };
    session.socket.unref();
    this.#idle.set(session, setTimeout(expire, IDLE_MS).unref());
  }
}
