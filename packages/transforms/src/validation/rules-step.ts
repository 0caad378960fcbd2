import { type Origin, passReview, problemsOf, type Row, rowByRow, type Step, type StepContext } from '@rowpipe/core';
import { type Database, type Session, storeOf, tableNamed } from '@rowpipe/databases/contracts';
import { isRow, missingColumn, noticeMissingColumn, requireRow, type Source, SourceFinder } from '../paths/index.ts';
import { forgetUndone, SeenKeys } from '../reshaping/index.ts';
import { generatePrecheck, isRepeatable } from './generate-precheck.ts';
import { mergeRules } from './merge-rules.ts';
import { type ParsedField, parseRules } from './parse-rules.ts';
import { type CheckedField, checkRow } from './row-checker.ts';
import type { Check, RuleRun, Rules } from './rule.ts';
import { rulesOfTable } from './rules-of-table.ts';
import { FIELD_UNKNOWN, rulesReview } from './rules-review.ts';
import type { ValidateOptions } from './validate-options.ts';

/** A field's values in a batch. A row that it cannot be read from is rejected when its turn comes. */
function valuesIn(rows: readonly unknown[], { read, loops }: Source): unknown[] {
  return rows.filter(isRow).flatMap((row) => {
    try {
      return [read(row)].flat(loops);
    } catch (error) {
      if (problemsOf(error)) return [];
      throw error;
    }
  });
}

/** Opens the fields' rules, and gathers what they ask of the run. */
class RuleOpener {
  readonly sets: SeenKeys[] = [];
  readonly lookups: ((rows: readonly unknown[]) => Promise<void>)[] = [];
  readonly #context: StepContext;
  /** In a source without a header: the fields with rules that no row has had so far. */
  unseen: { readonly name: string; readonly source: Source }[] = [];
  readonly #strict: boolean;
  readonly #finder: SourceFinder;
  readonly #session: RuleRun['session'];

  constructor(context: StepContext, names: readonly string[], session: RuleRun['session'], strict: boolean) {
    this.#strict = strict;
    this.#context = context;
    this.#finder = new SourceFinder(context.shape, names);
    this.#session = session;
  }

  /** Rules that check nothing let bad rows through, and a report's notices are easily overlooked. */
  reportMissing(name: string, row?: Row): void {
    const error = missingColumn([name], this.#context.shape, row);
    if (this.#strict) throw error;
    noticeMissingColumn(this.#context, [name], row, 'validate: ');
    const detail = 'Its rules check nothing. Set strictHeaders to fail instead, or add the rule sometimes.';
    process.emitWarning(`validate: ${error.message}`, { type: 'RowpipeWarning', code: 'COLUMN_MISSING', detail });
  }

  #other(name: string): ReturnType<RuleRun['other']> {
    const { read, loops, missing } = this.#finder.find(name);
    if (missing) this.reportMissing(name);
    return ({ row, at, partial }) => {
      let value = read(row);
      // A `*` in the other field's path is the item that is being checked.
      for (let depth = 0; depth < loops && depth < at.length; depth++)
        if (Array.isArray(value)) value = value[at[depth]];
      if (partial && value === undefined) throw FIELD_UNKNOWN;
      return value;
    };
  }

  async open(field: ParsedField, explicit: boolean): Promise<CheckedField> {
    const source = this.#finder.find(field.name);
    if (source.missing && field.needed) throw missingColumn([field.name], this.#context.shape);
    if (source.missing && explicit && !field.sometimes) this.reportMissing(field.name);
    const mayBeMissing = source.missing || field.needed || field.sometimes || !explicit;
    if (!mayBeMissing && !this.#context.shape.columns) this.unseen.push({ name: field.name, source });
    const run: RuleRun = {
      source,
      other: (name) => this.#other(name),
      session: this.#session,
      seenKeys: () => this.sets[this.sets.push(new SeenKeys()) - 1],
      beforeBatch: (work) => this.lookups.push((rows) => work(valuesIn(rows, source))),
    };
    const checks: Check[] = [];
    for (const { prepared } of field.rules)
      checks.push(typeof prepared === 'function' ? prepared : await prepared.open(run));
    return { field, source, checks };
  }
}

/** A row that passes the precheck has only the other fields left to check, and usually there are none. */
function rowChecker(fields: readonly CheckedField[]): (row: Row, origin: Origin) => ReturnType<typeof checkRow> {
  const passes = generatePrecheck(fields.filter(isRepeatable));
  const others = fields.filter((field) => !isRepeatable(field));
  return (row, origin) => {
    requireRow(row);
    if (!passes?.(row, origin)) return checkRow(fields, row, origin);
    return others.length === 0 ? row : checkRow(others, row, origin);
  };
}

/** Only a rule that asks for the session puts the step in lockstep with the saver. */
export async function openRules(explicit: Rules, options: ValidateOptions, context: StepContext): Promise<Step> {
  const database = options.database as Database;
  const reads: { database: Database; table: string }[] = [];
  const session = (table: string): Promise<Session> => {
    reads.push({ database, table });
    return storeOf(database, 'validate').session(context);
  };
  const table =
    options.table === undefined ? undefined : await tableNamed('validate', await session(options.table), options.table);
  if (table?.columns.length === 0)
    context.notice(`validate: ${table.name} declares no columns to take rules from`, undefined, {
      code: 'NO_COLUMNS_DECLARED',
      facts: { table: table.name },
    });
  const rules = table ? mergeRules(rulesOfTable(table), explicit) : explicit;
  const opener = new RuleOpener(context, Object.keys(rules), session, options.strictHeaders === true);
  const fields: CheckedField[] = [];
  for (const field of parseRules(rules, options))
    fields.push(await opener.open(field, Object.hasOwn(explicit, field.name)));
  const check = rowChecker(fields);
  const review = rulesReview(fields);
  const forgetting = forgetUndone(opener.sets, context);
  let first: Row | undefined;
  const reportUnseen = (): [] => {
    for (const { name } of first && !context.signal.aborted ? opener.unseen.splice(0) : [])
      opener.reportMissing(name, first);
    return [];
  };
  // Only `flush` can still fail the run.
  const fails = options.strictHeaders && opener.unseen.length > 0;
  return {
    ...forgetting.members,
    ...(fails ? { flush: reportUnseen, holding: () => false } : { close: () => void reportUnseen() }),
    shape: context.shape,
    reads,
    async transform(batch) {
      first ??= batch.rows.find(isRow);
      opener.unseen = opener.unseen.filter(({ source }) =>
        valuesIn(batch.rows, { ...source, loops: 0 }).every((value) => value === undefined),
      );
      for (const lookUp of opener.lookups) await lookUp(batch.rows);
      const output = await rowByRow<Row, Row>(batch, check);
      forgetting.passed(output.origins);
      return output;
    },
    salvage: (row) => row,
    async review(batch, own) {
      if (own) return passReview(batch);
      for (const lookUp of opener.lookups) await lookUp(batch.rows);
      return review(batch);
    },
  };
}
