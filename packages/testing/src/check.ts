import assert from 'node:assert/strict';
import { setTimeout as sleep } from 'node:timers/promises';
import { type Awaitable, is, type OptionChecks } from '@rowpipe/core';

/** One test of an adapter, for any test runner. Run an adapter's checks one after the other. */
export interface Check {
  readonly name: string;
  /** Throws if the adapter breaks its contract. */
  readonly run: () => Promise<void>;
}

/** What every suite may be told. */
export interface Subject {
  /** How many files, connections or the like the adapter has open. It must come to 0 however a run ends. */
  held?(): Awaitable<number>;
  /** How long the adapter may take to stop, or to release what it holds. Default 3000. */
  readonly timeoutMs?: number;
}

export const SUBJECT: OptionChecks<Subject> = { held: is.function, timeoutMs: is.integer(1) };

export const BATCH_SIZES: readonly number[] = [1, 2, 7, 1000];

const DEFAULT_TIMEOUT_MS = 3000;
const POLL_MS = 20;
const QUIET_MS = 100;

/** A check that the subject gives no means for is left out, so that none passes without having looked. */
export function listChecks(checks: Readonly<Record<string, Check['run'] | false | undefined>>): Check[] {
  return Object.entries(checks).flatMap(([name, run]) => (run ? [{ name, run }] : []));
}

/** Fails with `fault` unless the condition comes true in time. */
export async function eventually(subject: Subject, fault: string, holds: () => Awaitable<boolean>): Promise<void> {
  // Counted in polls, so that a pause of the whole process is not held against the adapter.
  for (let waited = 0; !(await holds()); waited += POLL_MS) {
    assert.ok(waited < (subject.timeoutMs ?? DEFAULT_TIMEOUT_MS), fault);
    await sleep(POLL_MS);
  }
}

/** Fails with `fault` unless the work ends in time, whatever its outcome. */
export function mustEnd(subject: Subject, fault: string, work: Promise<unknown>): Promise<void> {
  let ended = false;
  void Promise.allSettled([work]).then(() => {
    ended = true;
  });
  return eventually(subject, fault, () => ended);
}

export function mustHoldNothing(subject: Subject, after: string): Promise<void> {
  return eventually(subject, `something is still open after ${after}`, async () => !(await subject.held?.()));
}

/** Waits until a count has stopped growing. */
export async function untilQuiet(count: () => number): Promise<void> {
  for (let last = -1; last !== count(); await sleep(QUIET_MS)) last = count();
}
