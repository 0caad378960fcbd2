import { type Batch, listOf, matchName, type Step, type StepContext } from '@rowpipe/core';
import type { AddToStored, Association, RelationHooks, SelfReference, Store } from '@rowpipe/databases/contracts';
import { FieldSwap, offersFields, withAttachment } from '../matching/field-swap.ts';
import { checkCreation } from '../matching/match-options.ts';
import { Matcher } from '../matching/matcher.ts';
import { isNested } from '../matching/nested-steps.ts';
import type { Outcome } from '../matching/outcome.ts';
import { inheritedValues, relatedView } from '../matching/related-view.ts';
import { columnsOf, describeTable, fieldsOf, isNamedAfter } from '../matching/schema.ts';
import { isTyped, TableFormats } from '../matching/table-formats.ts';
import { inJointOrder } from '../same-table/in-joint-order.ts';
import { SameTableLinks } from '../same-table/same-table-links.ts';
import type { RelateManyOptions } from './link-options.ts';
import { LinkWriter } from './link-writer.ts';
import { Links } from './links.ts';
import { linkedColumn, type Pivot, pivotOf } from './pivot.ts';
import { addIds, replaceIds, storedListAdder } from './stored-lists.ts';

/** Starts `relateMany` in one run. The ids go to the field `as`. */
export async function openRelateMany(
  store: Store,
  as: string,
  options: RelateManyOptions,
  context: StepContext,
): Promise<Step> {
  const { createIfMissing, cacheSize, mode = 'replace' } = options;
  const session = await store.session(context);
  const table = await describeTable(session, options.table);
  checkCreation(table, createIfMissing);
  const view = await relatedView('relateMany', session, table, options);
  const match = columnsOf(table, options.match);
  const id = await linkedColumn('relateMany', session, table, options);
  const typed = listOf(options.from).every((field) => isTyped(context.shape, field));
  const formats = await TableFormats.open(table, typed ? match : [], context);
  const search = { match, columns: [id], creates: Boolean(createIfMissing), cacheSize, formats };
  const links = new Links(
    { table, match, formats, id, as },
    await Matcher.open(session, view, search, context),
    options,
  );

  const known = fieldsOf(context.shape);
  const present = links.fields.among(known ?? []);
  const offered = offersFields('relateMany', context, present.length > 0 ? present : [links.fields.label]);
  const shape = offered ? new FieldSwap(present, [as]).shape(context.shape) : context.shape;
  const inRow = options.pivot === false || (session.capabilities.nestsRelations && options.pivot === undefined);
  const addStored = inRow && mode === 'add' ? await storedListAdder(session, as, options, context) : undefined;

  const keyed = !isNested(context) && match.every((column) => !known || matchName(column, known) !== undefined);
  const sameTable = keyed && options.sameTable !== false ? new SameTableLinks(links, session, context) : undefined;
  const likely = options.owner
    ? options.owner === table.name
    : session.capabilities.nestsRelations && !isNamedAfter(as, table.name);
  if (inRow && (options.sameTable ?? likely)) sameTable?.begin(undefined);
  const creates = Boolean(createIfMissing);
  let selfReference: SelfReference | undefined = inRow
    ? { table: table.name, columns: [as], id: [id], creates }
    : undefined;
  let saverAdds = false;
  const takeOverAdding = (): AddToStored => {
    saverAdds = true;
    return addIds;
  };
  const hooks: RelationHooks = {
    takeOverAdding: addStored
      ? takeOverAdding
      : inRow && !session.capabilities.nestsRelations
        ? () => replaceIds
        : undefined,
    written: creates ? ({ record }, written) => links.matcher.noteWritten(record, written) : undefined,
    get selfReference() {
      return selfReference;
    },
  };
  const association: Association = {
    async openAssociation(target, owner) {
      const found = await pivotOf('relateMany', target, owner, table, options);
      const generated = inheritedValues(found.table, owner.generated);
      const resolved = [...found.owner.columns, found.relatedKey];
      const pivot: Pivot = {
        ...found,
        table: await target.view(found.table, { owner: 'relateMany', ...generated, resolved }),
        among:
          options.where &&
          ((ids) =>
            session.find(
              view,
              [id],
              ids.map((one) => [one]),
              { columns: [id] },
            )),
      };
      if (target !== session || owner.name !== table.name) return new LinkWriter(target, pivot, mode === 'replace');
      const writer = new LinkWriter(target, pivot, mode === 'replace', id);
      sameTable?.begin(new LinkWriter(target, pivot, false));
      selfReference = { table: table.name, columns: [pivot.relatedKey], id: [id], pivot: writer.owned[0], creates };
      return writer;
    },
  };
  const finish = async (outcome: Outcome): Promise<Outcome> => {
    if (!saverAdds) await addStored?.(outcome.rows);
    return outcome;
  };

  const transform = async (batch: Batch): Promise<Outcome> =>
    finish(await (sameTable?.active ? sameTable : links).transform(batch));
  transform.cached = (batch: Batch): Batch | undefined =>
    sameTable?.active || (addStored && !saverAdds) ? undefined : links.fromCache(batch);

  const step: Step = {
    shape: withAttachment(shape, as, inRow ? { hooks } : { ...association, hooks }),
    transform,
    sourceField: (field) => (field === as ? links.fields.label : undefined),
    salvage: (row) => links.withIds(row, undefined),
    review: (batch, own) => links.review(batch, !own && !sameTable?.active),
    async settle(settled) {
      await sameTable?.settle(settled);
      await links.matcher.settle(settled);
    },
    rolledBack() {
      sameTable?.forget();
      links.matcher.forget();
    },
  };
  if (!sameTable) return step;
  const holder: Step = {
    ...step,
    async *flush() {
      for await (const outcome of sameTable.flush()) yield finish(outcome);
    },
    holding: () => sameTable.holding,
    close: () => sameTable.close(),
  };
  return inJointOrder(holder, sameTable.relation, session, context);
}
