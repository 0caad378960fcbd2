import type { Awaitable } from '@rowpipe/core';
import { eventually, mustEnd, type Subject } from './check.ts';

/** Counts the calls into an adapter that are under way. A run stops waiting for one that ignores an abort. */
export class Calls {
  pending = 0;

  /** An adapter whose `open`, and the methods of what that gives, are counted. */
  watch<Context, Opened extends object>(adapter: {
    open(context: Context): Awaitable<Opened>;
  }): { open(context: Context): Promise<Opened> } {
    const get = (opened: Opened, name: string | symbol): unknown => {
      const member: unknown = Reflect.get(opened, name);
      return typeof member === 'function' ? (...given: unknown[]) => this.#count(member.apply(opened, given)) : member;
    };
    // The proxy stands before an empty object, since one before a frozen step could not replace its methods.
    const proxy = (opened: Opened): Opened => new Proxy({} as Opened, { get: (_, name) => get(opened, name) });
    return { open: async (context) => proxy(await this.#count(adapter.open(context))) };
  }

  #count<T>(result: T): T {
    if (result instanceof Promise) {
      this.pending++;
      void Promise.allSettled([result]).then(() => this.pending--);
    }
    return result;
  }

  /** Aborts a run that is waiting for the adapter, and fails unless the run and every call end. */
  async mustStop(subject: Subject, run: Promise<unknown>, stop: AbortController): Promise<void> {
    stop.abort();
    await eventually(subject, 'it went on waiting after the signal aborted', () => this.pending === 0);
    await mustEnd(subject, 'the run did not end after the signal aborted', run);
  }
}
