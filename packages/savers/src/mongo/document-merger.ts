import { type Batch, type Origin, type Problem, problemsOrThrow, type Row, withProblems } from '@rowpipe/core';
import {
  collidedIndex,
  type Documents,
  type Failure,
  type Match,
  matchKeys,
  problemsOfFailure,
  type Write,
} from '@rowpipe/databases/mongodb';
import type { BatchResult } from './batch-result.ts';
import { checkKeyTypes } from './check-key-types.ts';
import { type Decision, decide, type Entry } from './decide.ts';
import { keyOf } from './document-keys.ts';
import type { Job } from './job.ts';
import { reviewDocument } from './review-document.ts';

const LEAST_ROUND = 20;
/** Few enough that a round's documents are collected young, which keeps the heap small. */
export const MOST_ROUND = 1000;

/**
 * Saves rows as if they came one by one. A round looks up their keys, decides on each as though the earlier
 * writes succeed, and sends the writes together. Where a later row may depend on an earlier one, the server stops
 * at the first failed write, and the next round starts after it.
 */
export class DocumentMerger {
  readonly #job: Job;
  readonly #documents: Documents;
  #keysChecked: boolean;

  constructor(job: Job, documents: Documents) {
    this.#job = job;
    this.#documents = documents;
    this.#keysChecked = job.rules.mode === 'overwrite';
  }

  async save({ rows, origins }: Batch, result: BatchResult): Promise<void> {
    const { rules, searchesAll } = this.#job;
    const size = searchesAll ? rows.length : MOST_ROUND;
    for (let start = 0; start < rows.length && result.rejectsLeft >= 0; start += size) {
      const entries = rows.slice(start, start + size).map((row, index) => this.#encode(row, origins[start + index]));
      await this.#merge(entries, result, rules.keyed);
    }
  }

  #encode(row: Row, origin: Origin): Entry {
    const { rules, encoder, inference } = this.#job;
    const found: Problem[] = [];
    const standard = inference.standardize(row, found);
    if (found.length > 0) return this.#refuse(row, origin, found);
    try {
      const document = encoder.document(standard);
      this.#job.view?.confine(document);
      if (document._id === null) delete document._id;
      return { row, origin, document, key: rules.keyed ? keyOf(document, rules.key) : undefined };
    } catch (error) {
      return this.#refuse(row, origin, problemsOrThrow(error));
    }
  }

  #refuse(row: Row, origin: Origin, first: readonly Problem[]): Entry {
    const named = reviewDocument(this.#job, row).filter(({ field }) => field !== undefined);
    return { row, origin, document: {}, problems: withProblems({ origin, problems: first }, named).problems };
  }

  async #merge(entries: readonly Entry[], result: BatchResult, mayRace: boolean): Promise<void> {
    // Rounds shrink where many writes fail, or each one would have the rest of the batch sent again.
    for (let start = 0, size = entries.length; start < entries.length && result.rejectsLeft >= 0; ) {
      const done = await this.#round(entries.slice(start, start + size), result, mayRace);
      start += done;
      size = Math.max(LEAST_ROUND, done * 2);
    }
  }

  /** Gives the number of rows that it has dealt with. */
  async #round(entries: readonly Entry[], result: BatchResult, mayRace: boolean): Promise<number> {
    const matches = await this.#match(entries);
    const decisions: Decision[] = [];
    const writes: Write[] = [];
    let { rejectsLeft } = result;
    for (let index = 0; index < entries.length && rejectsLeft >= 0; index++) {
      const decision = decide(this.#job, entries[index], matches[index]);
      decisions.push(decision);
      if (decision.write) writes.push(decision.write);
      else if (decision.outcome === 'rejected') rejectsLeft--;
    }
    const keyed = matches.filter(Boolean);
    const ordered = writes.length > rejectsLeft || new Set(keyed).size < keyed.length;
    const failures = await this.#job.workspace.write(this.#documents, writes, ordered);

    const raced: Entry[] = [];
    let done = 0;
    let written = 0;
    for (const decision of decisions) {
      const entry = entries[done++];
      const failure = decision.write && failures.get(written++);
      if (!failure || !decision.write) result.add(entry, decision);
      else if (mayRace && decision.outcome === 'inserted' && this.#hitOwnKey(failure)) raced.push(entry);
      else {
        const problems = problemsOfFailure(failure, decision.write.after, this.#documents.info);
        result.add(entry, { outcome: 'rejected', problems });
      }
      if (failure && ordered) break;
    }
    // Another client may have stored these keys since they were looked up, which makes them duplicates, not errors.
    await this.#merge(raced, result, false);
    return done;
  }

  #hitOwnKey(failure: Failure): boolean {
    const { rules, view } = this.#job;
    const fields = collidedIndex(failure, this.#documents.info)?.fields;
    return fields?.every((field) => rules.key.includes(field) || Object.hasOwn(view?.fixed ?? {}, field)) ?? false;
  }

  async #match(entries: readonly Entry[]): Promise<(Match | undefined)[]> {
    const { rules, workspace } = this.#job;
    const keys = rules.keyed ? entries.map(({ key }) => key).filter((key) => key !== undefined) : [];
    if (keys.length === 0) return [];
    const matches = await matchKeys(workspace.link, this.#documents, rules.key, keys);
    if (!this.#keysChecked && matches[0].length === 0) await checkKeyTypes(this.#job, keys[0]);
    this.#keysChecked = true;
    let next = 0;
    return entries.map(({ key }) => key && matches[next++]);
  }
}
