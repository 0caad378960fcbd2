import type { Awaitable } from '../contracts/batch.ts';
import type { Resource } from '../contracts/run-context.ts';
import { RowpipeError } from '../errors/rowpipe-error.ts';

/** The resources of one run, which commit, roll back and close together. */
export class Resources {
  /** How often one was asked for, which shows whether a step took one while it opened. */
  uses = 0;
  readonly #opening = new Map<unknown, Promise<Resource>>();
  readonly #open: Resource[] = [];
  #closed = false;

  /** The longest round trip of any of them. */
  get delayMs(): number | undefined {
    const delays = this.#open.flatMap(({ delayMs }) => delayMs ?? []);
    return delays.length > 0 ? Math.max(...delays) : undefined;
  }

  get<R extends Resource>(key: unknown, open: () => Awaitable<R>): Promise<R> {
    this.uses++;
    if (!this.#opening.has(key)) this.#opening.set(key, this.#add(open));
    return this.#opening.get(key) as Promise<R>;
  }

  async #add(open: () => Awaitable<Resource>): Promise<Resource> {
    const resource = await open();
    if (this.#closed) {
      await resource.close();
      throw new RowpipeError('CANCELLED', 'the run has ended');
    }
    this.#open.push(resource);
    return resource;
  }

  /** In the order of opening, so that the parents that a step made are stored before the rows that need them. */
  async commit(last: boolean): Promise<void> {
    for (const resource of this.#open) await resource.commit?.(last);
  }

  async rollback(): Promise<void> {
    for (const resource of this.#open) await resource.rollback?.();
  }

  /** Closes all, and gives the errors. */
  async close(): Promise<unknown[]> {
    this.#closed = true;
    const errors: unknown[] = [];
    for (const resource of this.#open.splice(0).reverse()) {
      try {
        await resource.close();
      } catch (error) {
        errors.push(error);
      }
    }
    return errors;
  }
}
