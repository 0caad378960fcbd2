import { getField, type Origin, type Problem, problemsOrThrow, type Row, setField } from '@rowpipe/core';
import { fromBson, insertOf, type Key, type Match, sameValue, updateOf, type Write } from '@rowpipe/databases/mongodb';
import { actionFor, duplicateProblem } from '../table/index.ts';
import { onlyFillsInEmpty } from './empty-values.ts';
import { isNewer } from './is-newer.ts';
import type { Job } from './job.ts';

/** A source row on its way. It has `problems`, or else a `document` and, if rows are matched, a `key`. */
export interface Entry {
  readonly row: Row;
  readonly origin: Origin;
  readonly document: Row;
  readonly key?: Key;
  readonly problems?: readonly Problem[];
}

/** What becomes of a row, provided that the server takes its write. */
export type Decision =
  | { readonly outcome: 'rejected'; readonly problems: readonly Problem[]; readonly write?: undefined }
  | { readonly outcome: 'skipped'; readonly stored: readonly Row[]; readonly write?: undefined }
  | { readonly outcome: 'unchanged'; readonly stored: Row; readonly write?: undefined }
  | { readonly outcome: 'inserted' | 'updated'; readonly write: Exclude<Write, { kind: 'delete' }> };

/** Decides on one row, and leaves `match` as it will be after the write, for later rows with the same key. */
export function decide(job: Job, entry: Entry, match: Match | undefined): Decision {
  if (entry.problems) return { outcome: 'rejected', problems: entry.problems };
  try {
    if (!match) return insert(job, entry.document);
    const decision = decideByKey(job, entry, match);
    if (decision.write) match[0] = decision.write.after;
    return decision;
  } catch (error) {
    return { outcome: 'rejected', problems: problemsOrThrow(error) };
  }
}

function insert(job: Job, given: Row): Decision {
  const document = withChildrenCompleted(job, given, {});
  return { outcome: 'inserted', write: insertOf(job.view?.complete(document) ?? document, job.workspace.link.driver) };
}

function withChildrenCompleted({ relations, encoder }: Job, document: Row, stored: Row): Row {
  let result = document;
  for (const [field, complete] of relations.embedded) {
    const given = getField(document, field);
    const encode = (child: Row): Row => getField(encoder.document({ [field]: child }), field) as Row;
    if (given) result = { ...result, [field]: complete(getField(stored, field), given, { same: sameValue, encode }) };
  }
  return result;
}

function decideByKey(job: Job, { document, key = [] }: Entry, match: Match): Decision {
  const { rules, softDelete, view } = job;
  const [stored] = match;
  const action = actionFor(rules, match.length, () => isNewer(document, stored, rules));
  if (action === 'skip') return { outcome: 'skipped', stored: [...match] };
  // A copy, since the row may be decided again, and must not then bring the id that it was given here.
  if (action === 'insert') return insert(job, { ...document });
  if (action === 'reject') {
    const values = key.map((value) => fromBson(value));
    const duplicate = { table: job.name, columns: rules.key, fields: rules.key, values, matches: match.length };
    return { outcome: 'rejected', problems: [duplicateProblem(duplicate)] };
  }
  let values = document;
  if (softDelete?.isMarked(stored) && getField(document, softDelete.field) === undefined) {
    values = { ...document };
    setField(values, softDelete.field, softDelete.unmarked);
  }
  for (const [field, add] of job.relations.lists) {
    const given = getField(document, field);
    if (given !== undefined) values = { ...values, [field]: add(getField(stored, field), given, sameValue) };
  }
  values = withChildrenCompleted(job, values, stored);
  const write = updateOf(stored, values, [...rules.key, ...rules.preserve, ...Object.keys(view?.fixed ?? {})]);
  if (!write || onlyFillsInEmpty(job.context, write)) return { outcome: 'unchanged', stored };
  job.encoder.checkUpdate(write);
  return { outcome: 'updated', write: view?.touched(write) ?? write };
}
