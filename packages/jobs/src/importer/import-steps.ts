import { listOf, type Row, type Transformer } from '@rowpipe/core';
import type { Database } from '@rowpipe/databases/contracts';
import { type Fields, mapFields } from '@rowpipe/transforms/mapping';
import type { SourceName } from '@rowpipe/transforms/paths';
import { rowCopier } from '@rowpipe/transforms/paths';
import { children, type RelateOptions, relate, relateMany } from '@rowpipe/transforms/relations';
import { validate } from '@rowpipe/transforms/validation';
import { fitToModel, modelRules, rowStep, shapesRows } from '../model/index.ts';
import type { Binding, Relation } from './binding.ts';
import { gatherNumbered } from './numbered-columns.ts';
import { blankSetParts, keepSetColumns } from './set-steps.ts';

/** Carries the source row past the mapping, for the functions that create related rows. */
const SOURCE_ROW = '(source row)';

const withoutSourceRow = rowStep(({ shape }) => ({
  shape: { ...shape, columns: shape.columns?.filter(({ name }) => name !== SOURCE_ROW) },
  change: rowCopier(shape, (name) => name !== SOURCE_ROW),
}));

function creating({
  createIfMissing: create,
}: Pick<RelateOptions, 'createIfMissing'>): RelateOptions['createIfMissing'] {
  return typeof create === 'function' ? (row, key) => create(row[SOURCE_ROW] as Row, key) : create;
}

/** The fields beside the model's own columns that must reach the saver. */
export function allowedFields({ relations, timestamp }: Binding): string[] {
  return [...relations.flatMap(({ columns }) => columns), ...(timestamp ? [timestamp.field] : [])];
}

function relationStep(relation: Relation, { key }: Binding, database: Database): Transformer {
  if (relation.kind === 'relate') {
    return relate(database, { ...relation.options, createIfMissing: creating(relation.options) });
  }
  if (relation.kind === 'relateMany') {
    const { numbered, ...options } = relation.options;
    const own = options.mode === 'add' && key.columns.length > 0 ? key.columns : undefined;
    return relateMany(database, { key: own, ...options, createIfMissing: creating(options) });
  }
  const { child } = relation;
  const { model } = child.definition;
  const fit = shapesRows(model) ? [rowStep((context) => fitToModel(model, context, allowedFields(child)))] : [];
  const through = [...importSteps(child, database), ...fit];
  return children(database, { ...relation.options, through });
}

function modelRulesStep(binding: Binding, db: Database): Transformer {
  const { model, validations, save } = binding.definition;
  const ruled = validations.flatMap(({ columns }) => columns);
  const exempt = ruled.flatMap((name) => {
    const fields = binding.fieldsReading(name);
    return fields.length === 0 ? name : fields.flatMap((field) => binding.relationOf(field)?.columns ?? field);
  });
  const generated = [...Object.keys(save.insertDefaults ?? {}), ...listOf(save.touch)];
  const rules = modelRules(model, binding.table, {
    exempt: [...exempt, ...generated],
    checksDates: save.dateFormat === undefined,
  });
  return validate(rules, { database: db, locale: save.locale });
}

/** Source rows to rows for the saver: prepare, validate, map, relate, and check the model's rules. */
export function importSteps(binding: Binding, database: Database): Transformer[] {
  const { steps, validations, strictHeaders, save } = binding.definition;
  const { relations } = binding;
  const carries = relations.some((one) => one.kind !== 'children' && typeof one.options.createIfMissing === 'function');
  const fields: Fields = { ...Object.fromEntries(binding.fields), ...(carries && { [SOURCE_ROW]: (row: Row) => row }) };
  const unmapped = binding.keepsRest ? 'keep' : 'notice';
  return [
    ...steps.map(({ forward }) => forward),
    ...validations.map(({ step }) => step(database, save.locale)),
    ...relations.flatMap((one) =>
      one.kind === 'relateMany' && one.options.numbered ? gatherNumbered(one.heading) : [],
    ),
    ...(Object.keys(fields).length > 0 ? [mapFields(fields, { strictHeaders, unmapped })] : []),
    ...keepSetColumns(binding),
    ...relations.flatMap((relation) => [...blankSetParts(relation), relationStep(relation, binding, database)]),
    ...(carries ? [withoutSourceRow] : []),
    ...(binding.definition.modelRules ? [modelRulesStep(binding, database)] : []),
  ];
}

/** Passes rows as they are, but tells a saver that deletes of the importer's links, children and references. */
export function declareRelations(binding: Binding, database: Database): Transformer {
  return {
    async open(context) {
      let { attachments } = context.shape;
      for (const relation of binding.relations) {
        const step = await relationStep(relation, binding, database).open({
          ...context,
          shape: { attachments },
          notice: () => {},
        });
        attachments = step.shape?.attachments;
        await step.close?.();
      }
      return { shape: { ...context.shape, attachments }, transform: (batch) => batch, salvage: (row) => row };
    },
  };
}

/** The aliases of each source column that the key is read from. */
export function keySources({ fields, key }: Binding): (readonly SourceName[])[] | undefined {
  const parts = key.fields.flatMap((target) => fields.get(target) ?? []);
  if (parts.some(({ value }) => typeof value === 'function')) return undefined;
  const sources = parts.flatMap(
    ({ from, fromAll }) => fromAll?.map((name) => [name]) ?? (from === undefined ? [] : [listOf(from)]),
  );
  return sources.length > 0 ? sources : undefined;
}
