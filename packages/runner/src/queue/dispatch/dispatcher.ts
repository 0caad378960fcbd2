import { setTimeout as sleep } from 'node:timers/promises';
import { type NoticeDetails, RowpipeError } from '@rowpipe/core';
import type { QueueSettings } from '../../project/index.ts';
import type { Answer, ChunkJob, ChunkResult, StoredError } from '../messages/chunk-format.ts';
import type { ChunkTable } from '../messages/chunk-table.ts';
import type { Mailbox } from '../messages/mailbox.ts';
import type { Chunk } from './feed-chunks.ts';

const CHECK_EVERY_MS = 500;
const SHOW_LIFE_EVERY_MS = 5 * 60 * 1000;
/** Errors that another attempt would only repeat. */
const LASTING = ['INVALID_OPTION', 'COLUMN_MISMATCH', 'AMBIGUOUS_INPUT'];
const LOST: StoredError = { code: 'STEP_FAILED', message: 'its worker died or fell silent, or Redis lost it' };

/** A chunk from the moment that it is read until its result is handed on. */
interface Slot {
  readonly number: number;
  readonly chunk: Chunk;
  /** The earlier chunks that have a key in common with it. */
  readonly after: readonly number[];
  /** It is sent only when all earlier chunks are finished. */
  needsTurn: boolean;
  /** How many of its jobs have ended. */
  jobs: number;
  sent: boolean;
  /** It was last sent with all earlier chunks finished. */
  inTurn: boolean;
  /** Some worker may have it. */
  offered: boolean;
  failures: number;
  notBefore: number;
  result?: ChunkResult;
  /** It ends the run, with a failure or with the rejects of a chunk that was undone. */
  end?: RowpipeError | ChunkResult;
}

export interface Finished {
  readonly chunk: Chunk;
  readonly result: ChunkResult;
  /** Its rejects passed the limit, and it is not committed. */
  readonly undone?: boolean;
}

interface DispatcherParts {
  readonly run: string;
  readonly settings: QueueSettings;
  readonly mailbox: Mailbox;
  readonly table: ChunkTable;
  jobOf(chunk: number, inTurn: boolean): ChunkJob;
  notice(message: string, about: NoticeDetails): void;
}

/** Decides when each chunk goes to the queue, and again; and gives the results in source order. */
export class Dispatcher {
  readonly #parts: DispatcherParts;
  readonly #slots: Slot[] = [];
  /** For each key of an unfinished chunk, the last chunk that has it. */
  readonly #claimed = new Map<string, number>();
  /** The last chunk that may have any key. */
  #barrier = 0;
  #added = 0;
  #ended = false;
  #stopped: Promise<Finished[]> | undefined;
  #makeRoom: (() => void) | undefined;
  /** The last chunk had to wait for those before it, as the first ones often do. Sending others ahead would waste work. */
  #cautious = true;

  constructor(parts: DispatcherParts) {
    this.#parts = parts;
  }

  /** Waits while too many chunks are unfinished. */
  async add(chunk: Chunk): Promise<void> {
    while (this.#slots.length >= this.#parts.settings.maxChunks && !this.#stopped) {
      await new Promise<void>((resolve) => {
        this.#makeRoom = resolve;
      });
    }
    if (this.#stopped) return;
    const number = ++this.#added;
    const { claims } = chunk;
    const after = new Set([this.#barrier]);
    if (claims === 'everything') this.#barrier = number;
    for (const claim of claims === 'everything' ? [] : claims) {
      after.add(this.#claimed.get(claim) ?? 0);
      this.#claimed.set(claim, number);
    }
    const fresh = { jobs: 0, sent: false, inTurn: false, offered: false, failures: 0, notBefore: 0 };
    this.#slots.push({ number, chunk, after: [...after], needsTurn: claims === 'everything', ...fresh });
  }

  /** No more chunks will come. */
  end(): void {
    this.#ended = true;
  }

  /** After `results`: whether it has ended early. */
  get unfinished(): boolean {
    return !this.#ended || this.#slots.length > 0;
  }

  #idOf({ number, jobs }: Slot): string {
    return `${this.#parts.run}-${number}-${jobs}`;
  }

  /** The committed chunks, in order. It ends early at one that was undone, which `stop` then gives. */
  async *results(signal: AbortSignal): AsyncGenerator<Finished> {
    let [checked, shown, active] = [0, performance.now(), performance.now()];
    while (!this.#ended || this.#slots.length > 0) {
      signal.throwIfAborted();
      const [first] = this.#slots;
      if (first?.result) {
        this.#remove(first);
        yield { chunk: first.chunk, result: first.result };
        continue;
      }
      if (first?.end instanceof RowpipeError) throw first.end;
      if (first?.end) return;
      const now = performance.now();
      if (now - shown > SHOW_LIFE_EVERY_MS) {
        shown = now;
        await this.#parts.table.showLife();
      }
      const sent = await this.#send();
      const checks = now - checked > CHECK_EVERY_MS && this.#slots.some((slot) => slot.sent);
      if (checks) checked = now;
      const heard = await this.#listen(checks);
      if (sent || heard) active = performance.now();
      if (!heard) await sleep(Math.min(200, 5 + (now - active) / 20));
    }
  }

  #remove({ number, chunk: { claims } }: Slot): void {
    this.#slots.shift();
    for (const claim of claims === 'everything' ? [] : claims) {
      if (this.#claimed.get(claim) === number) this.#claimed.delete(claim);
    }
    this.#makeRoom?.();
  }

  async #send(): Promise<boolean> {
    const { mailbox, jobOf } = this.#parts;
    const slots = this.#slots;
    const isOpen = (number: number): boolean => number >= slots[0].number && !slots[number - slots[0].number].result;
    let any = false;
    for (const [at, slot] of slots.entries()) {
      if (slot.end || this.#stopped) break;
      if (slot.sent || slot.result || performance.now() < slot.notBefore) continue;
      if (at > 0 && (this.#cautious || slot.needsTurn || slot.after.some(isOpen))) continue;
      slot.offered = true;
      slot.inTurn = at === 0;
      slot.sent = await mailbox.send(this.#idOf(slot), jobOf(slot.number, slot.inTurn), slot.chunk.body);
      if (!slot.sent) break;
      any = true;
    }
    return any;
  }

  async #listen(checks: boolean): Promise<boolean> {
    const { mailbox } = this.#parts;
    const open = this.#slots.filter(({ offered, result, end }) => offered && !result && !end);
    if (open.length === 0) return false;
    // A worker answers before its job ends, so a job that is gone and then has no answer is lost.
    const gone = checks ? await mailbox.check(open.filter(({ sent }) => sent).map((slot) => this.#idOf(slot))) : [];
    const answers = await mailbox.answers();
    for (const slot of open) {
      const id = this.#idOf(slot);
      const answer = answers.get(id) ?? (gone.includes(id) ? { kind: 'failed', error: LOST } : undefined);
      if (answer) await this.#hear(slot, answer);
    }
    return answers.size + gone.length > 0;
  }

  async #hear(slot: Slot, answer: Answer): Promise<void> {
    const { table, mailbox, settings, notice } = this.#parts;
    slot.sent = false;
    slot.jobs++;
    if (answer.kind === 'handedBack') return;
    if (answer.kind === 'needsTurn') {
      slot.needsTurn = true;
      this.#cautious = true;
      return;
    }
    slot.result = await table.resultOf(slot.number);
    if (slot.result) {
      if (slot === this.#slots[0]) this.#cautious = slot.result.neededTurn;
      return mailbox.forget(slot.number);
    }
    if (answer.kind === 'tooManyErrors') {
      // A chunk knows which of its rejects passes the limit only once all earlier chunks are finished.
      if (slot.inTurn) slot.end = answer.result;
      slot.needsTurn = true;
      this.#cautious = true;
      return;
    }
    const { code, message, facts } = answer.kind === 'failed' ? answer.error : LOST;
    if (LASTING.includes(code)) {
      slot.end = new RowpipeError(code, message, { facts });
    } else if (++slot.failures >= settings.attempts) {
      const times = slot.failures === 1 ? 'once' : `${slot.failures} times`;
      slot.end = new RowpipeError(code, `chunk ${slot.number} failed ${times}: ${message}`, { facts });
    } else {
      notice(`a chunk was tried again: ${message}`, { code: 'CHUNK_RETRIED', facts: { cause: code } });
      slot.needsTurn = true;
      slot.notBefore = performance.now() + Math.min(10_000, 125 * 2 ** slot.failures);
    }
  }

  /** Makes sure that no further chunk commits, and gives those that did and have not been handed on. */
  stop(): Promise<Finished[]> {
    this.#stopped ??= this.#stop();
    return this.#stopped;
  }

  async #stop(): Promise<Finished[]> {
    const { table, mailbox } = this.#parts;
    const slots = this.#slots.filter(({ offered }) => offered);
    this.#makeRoom?.();
    await mailbox.close(slots.filter(({ result }) => !result).map((slot) => this.#idOf(slot)));
    const finished: Finished[] = [];
    // Last first, which leaves the fewest gaps among the committed chunks.
    for (const slot of slots.toReversed()) {
      const { chunk, end } = slot;
      const result = slot.result ?? (await table.bar(slot.number));
      if (result) finished.unshift({ chunk, result });
      else if (end && !(end instanceof RowpipeError)) finished.unshift({ chunk, result: end, undone: true });
    }
    return finished;
  }
}
