import { Refusal } from '../http/refusal.ts';

/** Counts the work that is under way in this process, in all and by scope. It refuses, and never queues. */
export class Limiter {
  readonly #most: number;
  readonly #mostPerScope: number;
  readonly #counts = new Map<string, number>();
  #total = 0;

  constructor(most: number, mostPerScope: number) {
    this.#most = most;
    this.#mostPerScope = mostPerScope;
  }

  /** Takes a place, and gives the function that frees it. */
  take(scope: string): () => void {
    if (this.#total >= this.#most || (this.#counts.get(scope) ?? 0) >= this.#mostPerScope) {
      throw new Refusal('BUSY', 'too much is running; try again shortly');
    }
    let held = true;
    this.#add(scope, 1);
    return () => {
      if (held) this.#add(scope, -1);
      held = false;
    };
  }

  #add(scope: string, step: number): void {
    const count = (this.#counts.get(scope) ?? 0) + step;
    if (count === 0) this.#counts.delete(scope);
    else this.#counts.set(scope, count);
    this.#total += step;
  }
}
