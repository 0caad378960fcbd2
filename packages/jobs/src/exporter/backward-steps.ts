import { foldName, getField, listOf, type Origin, type Row, type Transformer } from '@rowpipe/core';
import type { Database } from '@rowpipe/databases/contracts';
import { type FieldOptions, invertMapping, unmapFields } from '@rowpipe/transforms/mapping';
import { fieldsWhere, splitPath } from '@rowpipe/transforms/paths';
import { children, embedChildren, unrelate, unrelateMany } from '@rowpipe/transforms/relations';
import { type Binding, type Relation, spreadNumbered } from '../importer/index.ts';
import { noInverse } from './export-target.ts';

const HOW_TO_INVERT =
  'Use a converter that has one, { convert, invert }, or leave the column out with exported: false.';

/** An id that matches nothing is a reject, whatever an import does with a name that matches nothing. */
export function unrelateStep(
  name: string,
  relation: Relation,
  { capabilities, table }: Binding,
  database: Database,
): Transformer {
  if (relation.kind === 'relate') return unrelate(database, { ...relation.options, ifMissing: undefined, keep: true });
  if (relation.kind === 'relateMany') {
    const { options } = relation;
    return unrelateMany(database, {
      ...options,
      ifMissing: undefined,
      numbered: undefined,
      ...(options.numbered && { separator: undefined }),
    });
  }
  const { child, options } = relation;
  const toParent = child.table?.foreignKeys.filter((key) => key.table === table?.name).flatMap((key) => key.columns);
  const through = backwardSteps(name, child, database, {
    nests: true,
    implied: listOf(options.foreignKey ?? toParent ?? []),
  });
  // A document has its children inside it, so they only need their own steps undone.
  if (capabilities.nestsRelations) return children(database, { ...options, through });
  return embedChildren(database, { ...options, through, columns: child.columnNames });
}

export function spreadSteps({ relations }: Binding): Transformer[] {
  return relations.flatMap((relation) => {
    if (relation.kind !== 'relateMany' || !relation.options.numbered) return [];
    const { numbered } = relation.options;
    return spreadNumbered(relation.heading, numbered === true ? undefined : numbered);
  });
}

/** Adds the input fields that pass a test to a mapping's output, before or after its own. */
export function withRest(
  mapping: Transformer,
  isRest: (name: string) => boolean,
  place: 'before' | 'after',
): Transformer {
  return {
    async open(context) {
      const step = await mapping.open(context);
      const [mapped, rest] = [step.shape?.columns, context.shape.columns?.filter(({ name }) => isRest(name))];
      const columns = mapped && rest && (place === 'before' ? [...rest, ...mapped] : [...mapped, ...rest]);
      return {
        ...step,
        shape: { ...step.shape, columns },
        async transform(batch) {
          const inputs = new Map<Origin, Row>(batch.origins.map((origin, at) => [origin, batch.rows[at]]));
          const output = await step.transform(batch);
          const rows = output.rows.map((row, at) => {
            const others = fieldsWhere(inputs.get(output.origins[at]) as Row, isRest);
            return place === 'before' ? { ...others, ...row } : { ...row, ...others };
          });
          return { ...output, rows };
        },
      };
    },
  };
}

/**
 * The stored columns that the source would bring under their own names. A generated id is one only where it is the key.
 */
function restTest(binding: Binding, implied: readonly string[], nested: boolean): (name: string) => boolean {
  const { fields, relations, key, table, capabilities, definition } = binding;
  const needsId = key.columns.length === 0 && !nested;
  const generated = table?.columns.filter((one) => one.computed || (one.autoIncrement && !needsId)) ?? [];
  const taken = [
    ...[...fields].flatMap(([target, field]) => [
      splitPath(target)[0],
      ...listOf(field.from ?? field.fromAll).map(String),
    ]),
    ...relations.flatMap(({ columns }) => columns),
    ...generated.map(({ name }) => name),
    ...implied,
    ...listOf(definition.save.softDelete),
  ];
  const hidden = new Set(taken.map(foldName));
  const importable = definition.model.columns?.map(foldName);
  return (name) =>
    !hidden.has(foldName(name)) &&
    (importable?.includes(foldName(name)) ?? true) &&
    (capabilities.declaresTables || name !== '_id' || needsId);
}

function exportedFields(binding: Binding): Record<string, FieldOptions> {
  const left = binding.definition.entries.flatMap((entry) =>
    entry.kind === 'field' && entry.exported === false ? entry.target : [],
  );
  const fields = [...binding.fields].filter(
    ([target, field]) => !left.includes(target) && !('value' in field && binding.relationOf(target)),
  );
  // A relation may be null where a column that is read from the same cell is not, so the column writes the cell.
  return Object.fromEntries(
    fields.map(([target, field]) => [target, binding.relationOf(target) ? { ...field, when: () => true } : field]),
  );
}

/**
 * Stored rows to source rows: an importer's steps undone, last first. It throws for a step without an inverse.
 * If the file `nests`, a dotted heading becomes an object. `implied` are, for children, the columns that point at their parent.
 */
export function backwardSteps(
  name: string,
  binding: Binding,
  database: Database,
  { nests, implied }: { readonly nests: boolean; readonly implied?: readonly string[] },
): Transformer[] {
  const { steps, resolveModel } = binding.definition;
  if (resolveModel) throw noInverse(name, 'resolveModelUsing', 'Write an exporter for each table.');
  const fields = exportedFields(binding);
  const [blocked] = invertMapping(fields, name).blocked;
  if (blocked) throw noInverse(name, `${blocked.step}, for "${blocked.target}",`, HOW_TO_INVERT);
  const unmap = unmapFields(fields, name, { nests, plainValues: binding.capabilities.nestsRelations });
  const undone = steps.toReversed().flatMap((step) => {
    if (step.backward) return step.backward;
    const hint = step.noInverseHint ?? "Give it one as its second argument, or 'none' if it needs none.";
    throw noInverse(name, step.name, hint);
  });
  return [
    ...binding.relations.map((relation) => unrelateStep(name, relation, binding, database)),
    binding.keepsRest ? withRest(unmap, restTest(binding, implied ?? [], implied !== undefined), 'after') : unmap,
    ...spreadSteps(binding),
    ...undone,
  ];
}

/** Whether a row is marked as deleted. */
export const isMarked = (row: Row, column: string): boolean =>
  ![undefined, null, false, 0].includes(getField(row, column) as null);
