import type { SqlSession } from '@rowpipe/databases/sql';

/** Does work in order, in the background, so that the next rows are prepared while the server has these. */
export class Backlog {
  /** How many pieces of work may be unfinished when `add` returns. */
  readonly limit: number;
  #unfinished: Promise<void>[] = [];
  #generation = 0;

  /** For work on the bulk loader, which can lag only if it runs in the server, on a connection of the run's own. */
  static ofLoader({ dialect, driver }: SqlSession, limit: number): Backlog {
    return new Backlog(dialect.loadsInBackground && !driver.shared ? limit : 0);
  }

  constructor(limit: number) {
    this.limit = limit;
  }

  /** A failure ends all later work, and is thrown by a later call. */
  async add(work: () => Promise<void>): Promise<void> {
    const generation = this.#generation;
    const next = Promise.resolve(this.#unfinished.at(-1)).then(() =>
      generation === this.#generation ? work() : undefined,
    );
    next.catch(() => {});
    if (this.#unfinished.push(next) > this.limit) await this.#unfinished.shift();
  }

  async done(): Promise<void> {
    await this.#unfinished.splice(0).at(-1);
  }

  /** Drops the work that has not started. */
  clear(): void {
    this.#generation++;
    this.#unfinished = [];
  }
}
