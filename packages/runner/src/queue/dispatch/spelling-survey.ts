import {
  addSaved,
  type Batch,
  matchName,
  type Origin,
  positionOf,
  type Row,
  RowpipeError,
  type SaveContext,
  type Saver,
  type Shape,
  type Sink,
  showValue,
} from '@rowpipe/core';
import type { Table } from '@rowpipe/databases/contracts';
import type { ImporterDefinition } from '@rowpipe/jobs/importer';
import { dayMonthOrderOf, readDate, readNumber } from '@rowpipe/text/values';
import type { Witness } from '../../resume/index.ts';
import type { ChunkJob } from '../messages/chunk-format.ts';

type Subject = 'number' | 'date';

const SUBJECTS: Readonly<Record<string, Subject>> = {
  ...{ integer: 'number', decimal: 'number', float: 'number' },
  ...{ date: 'date', datetime: 'date', instant: 'date' },
};
const ISO_DATE = /^\d{4}-/;
const MARK = /[.,]/;

function readings(subject: Subject, text: string): (string | undefined)[] {
  if (subject === 'date') return ISO_DATE.test(text) ? [] : [readDate(text, 'dmy'), readDate(text, 'mdy')];
  return MARK.test(text) ? [readNumber(text, '.'), readNumber(text, ',')] : [];
}

/**
 * An SQL saver reads `1.234` and `04/05/2021` by the first value in their column that can be read in only one way.
 * This finds, in the columns that no earlier chunk has settled, those values and the ones that need them.
 */
export class SpellingSurvey {
  readonly witnesses: Witness[] = [];
  readonly #doubts = new Map<string, { text: string; origin: Origin; subject: Subject }>();
  /** Null for a field that needs no more looking at. */
  readonly #subjects = new Map<string, Subject | null>();
  readonly #definition: ImporterDefinition;
  readonly #table: Table | undefined;

  constructor(definition: ImporterDefinition, table: Table | undefined, settled: ChunkJob['spellings']) {
    this.#definition = definition;
    this.#table = table;
    for (const field of Object.keys(settled)) this.#subjects.set(field, null);
  }

  #subjectOf(field: string, shape: Shape): Subject | null {
    const { model, save } = this.#definition;
    const columns = this.#table?.columns ?? [];
    const name = matchName(
      field,
      columns.map(({ name }) => name),
    );
    const column = columns.find((one) => one.name === name && !one.computed);
    const kind = shape.columns?.find(({ name }) => name === field)?.type?.kind ?? 'text';
    const importable = !model.columns || matchName(field, model.columns) !== undefined;
    if (!column || kind !== 'text' || !importable || shape.attachments?.has(field)) return null;
    const subject = SUBJECTS[column.type.kind] ?? null;
    const stated =
      subject === 'number' ? save.locale : (save.dateFormat ?? (save.locale && dayMonthOrderOf(save.locale)));
    return stated ? null : subject;
  }

  observe({ rows, origins }: Batch<unknown>, shape: Shape): void {
    for (let index = 0; index < rows.length; index++) {
      const row = rows[index] as Row;
      for (const field in row) {
        let subject = this.#subjects.get(field);
        if (subject === undefined) {
          subject = this.#subjectOf(field, shape);
          this.#subjects.set(field, subject);
        }
        const text = row[field];
        if (subject === null || typeof text !== 'string') continue;
        const [first, second] = readings(subject, text);
        if (first === second) continue;
        const origin = origins[index];
        if (first !== undefined && second !== undefined) {
          if (!this.#doubts.has(field)) this.#doubts.set(field, { text, origin, subject });
          continue;
        }
        const columns = Object.entries(row).filter(([name]) => !shape.attachments?.has(name));
        this.witnesses.push({ field, row: Object.fromEntries(columns), origin });
        this.#subjects.set(field, null);
        this.#doubts.delete(field);
      }
    }
  }

  /** An earlier chunk that is not finished could change how these rows are read. */
  get dependsOnEarlier(): boolean {
    return this.witnesses.length > 0 || this.#doubts.size > 0;
  }

  /** Refuses a value that only a later chunk could settle. */
  refuseDoubts(): void {
    for (const [field, { text, origin, subject }] of this.#doubts) {
      const message = `${showValue(text)} can be read in two ways, and a queued import cannot wait for a later chunk to tell which`;
      const hint = `Set ${subject === 'number' ? 'locale' : 'dateFormat'} with saveWith.`;
      throw new RowpipeError('AMBIGUOUS_INPUT', message, { ...positionOf(origin), field, hint });
    }
  }
}

/**
 * Opens a saver that has seen the values which settled `spellings`, within `rows` if those are given. They come
 * behind a row that it must reject, and with no rejects left it stops there, so nothing reaches the database.
 */
export async function openSpelled(
  saver: Saver<unknown>,
  context: SaveContext,
  spellings: ChunkJob['spellings'],
  { rows, origins }: Batch = { rows: [spellings], origins: [originOf(spellings)] },
): Promise<Sink<unknown>> {
  const fields = Object.keys(spellings);
  let showing = false;
  const sink = await saver.open({
    ...context,
    rejectsLeft: () => (showing ? 0 : context.rejectsLeft()),
    notice: (message, line) => showing || context.notice(message, line),
  });
  if (fields.length === 0) return sink;
  try {
    showing = true;
    const unfit = Object.fromEntries(fields.map((field) => [field, '?']));
    const saved = await sink.save({ rows: [unfit, ...rows], origins: [originOf(unfit), ...origins] });
    const { rejects = [] } = addSaved(saved ?? {}, (await sink.flush?.(true)) ?? {});
    if (rejects[0]?.origin.raw !== unfit) {
      throw new RowpipeError('COLUMN_MISMATCH', `the type of ${fields.join(' or ')} has changed during the run`);
    }
    await sink.rolledBack?.();
    showing = false;
    return sink;
  } catch (error) {
    await sink.abort?.();
    throw error;
  }
}

const originOf = (raw: Row): Origin => ({ record: 0, line: undefined, source: undefined, raw });
