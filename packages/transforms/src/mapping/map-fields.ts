import type { WithFields } from '@rowpipe/core';
import {
  type Column,
  checkOptions,
  is,
  matchName,
  REJECT_FIELDS,
  type Row,
  rowByRow,
  type Shape,
  type Step,
  type StepContext,
  type Transformer,
} from '@rowpipe/core';
import { isRow, SourceFinder } from '../paths/index.ts';
import { type BoundField, bindField } from './bound-field.ts';
import { type CompiledField, compileFields } from './compile-field.ts';
import type { Fields } from './field-spec.ts';
import { generateMapper } from './generate-mapper.ts';
import { HeaderCheck } from './header-check.ts';
import type { Mapped, NeededFields } from './mapped.ts';
import { reviewMapping } from './review-mapping.ts';
import { RowMapper } from './row-mapper.ts';

export interface MapFieldsOptions {
  /** Fails before the first row if any mapped column is missing. Otherwise its field is absent, with a notice. */
  readonly strictHeaders?: boolean;
  /** What becomes of the columns that no field is read from. By default they are dropped; `notice` also lists them. */
  readonly unmapped?: 'drop' | 'notice' | 'keep';
}

/** The output shape. `isKept` says which input columns pass as they are. */
function shapeOf(input: Shape, fields: readonly BoundField[], isKept: ((name: string) => boolean) | undefined): Shape {
  const columns = new Map<string, Column>();
  const attached = [...(input.attachments ?? [])];
  const attachments = new Map(attached.filter(([name]) => isKept?.(name)));
  const attachedNames = attached.map(([name]) => name);
  for (const { field, sources, type } of fields.filter(({ absent }) => !absent)) {
    const [name] = field.segments;
    columns.set(name, type ? { name, type } : { name });
    if (field.kind !== 'column' || field.segments.length > 1) continue;
    const names = input.columns ? [sources[0].name] : field.names.map((one) => matchName(String(one), attachedNames));
    const source = names.find((one) => one !== undefined && attachedNames.includes(one));
    if (source !== undefined) attachments.set(name, input.attachments?.get(source));
  }
  const kept = isKept ? input.columns?.filter(({ name }) => isKept(name)) : [];
  return { ...input, columns: kept && [...columns.values(), ...kept], attachments: input.attachments && attachments };
}

function sourceOf(fields: readonly BoundField[], name: string): string | undefined {
  const looped = name.replace(/\.\d+(?=\.|$)/g, '.*');
  const bound = fields.find(({ field }) => [name, looped].includes(field.segments.join('.')));
  return bound?.sources.map((source) => source.name).join(', ') || undefined;
}

/** Tells whether no field reads or replaces an input field. A source's name may change as the rows show it. */
function unmappedTest(fields: readonly BoundField[]): (name: string) => boolean {
  const targets = new Set(fields.map(({ field }) => field.segments[0]));
  const sources = fields.flatMap((field) => field.sources).filter(({ missing }) => !missing);
  return (name) => {
    for (const source of sources) if (source.name === name) return false;
    return !targets.has(name);
  };
}

/** Lists the source's columns that no field is read from. `first` stands in for a header. */
function noticeUnmapped(fields: readonly BoundField[], { shape, notice }: StepContext, first: unknown): void {
  const read = fields.flatMap(({ sources }) => sources.map(({ name }) => name));
  const isRead = (name: string): boolean => read.some((path) => path === name || path.startsWith(`${name}.`));
  const names = shape.columns?.map(({ name }) => name) ?? (isRow(first) ? Object.keys(first) : []);
  const columns = names.filter((name) => !isRead(name) && !REJECT_FIELDS.includes(name));
  if (columns.length === 0) return;
  const listed = `${columns.slice(0, 20).join(', ')}${columns.length > 20 ? ', …' : ''}`;
  notice(`columns that are not mapped: ${listed}`, undefined, { code: 'COLUMNS_NOT_MAPPED', facts: { columns } });
}

/** Opens a mapping whose fields are compiled. */
export function openMapping(compiled: readonly CompiledField[], options: MapFieldsOptions, context: StepContext): Step {
  const finder = new SourceFinder(
    context.shape,
    compiled.flatMap(({ names }) => names),
  );
  const fields = compiled.map((field) => bindField(field, finder));
  const headers = new HeaderCheck(fields, options.strictHeaders === true, context);
  const isKept = options.unmapped === 'keep' ? unmappedTest(fields) : undefined;
  const mapper = new RowMapper(fields, isKept);
  const map = generateMapper(mapper, context.shape) ?? mapper.map;
  let lists = options.unmapped === 'notice';
  return {
    shape: shapeOf(context.shape, fields, isKept),
    transform: (batch) => {
      headers.see(batch.rows);
      if (lists) noticeUnmapped(fields, context, batch.rows[0]);
      lists = false;
      return rowByRow(batch, map);
    },
    close: () => headers.end(),
    sourceField: (name) => sourceOf(fields, name),
    salvage: (row) => (isRow(row) ? mapper.salvage(row) : undefined),
    review: reviewMapping(mapper, finder),
    rolledBack: () => {},
  };
}

/**
 * Makes new rows from the named fields. Source names find their columns despite case, spaces and punctuation.
 *
 * @example
 * mapFields({ ean: 'EAN', name: ['Name', 'Title'], stock: { from: 'Qty', convert: convert.integer(), default: 0 } });
 */
export function mapFields<In = Row, const Spec extends Fields<In> = Fields<In>>(
  fields: Spec & WithFields<In, NeededFields<In, Spec>>,
  options?: MapFieldsOptions & { readonly unmapped?: 'drop' | 'notice' },
): Transformer<In, Mapped<In, Spec>>;
export function mapFields<In = Row, const Spec extends Fields<In> = Fields<In>>(
  fields: Spec & WithFields<In, NeededFields<In, Spec>>,
  options: MapFieldsOptions,
): Transformer<In, Mapped<In, Spec> & Row>;
export function mapFields(fields: Fields, options: MapFieldsOptions = {}): Transformer {
  const compiled = compileFields(fields);
  checkOptions('mapFields', options, { strictHeaders: is.boolean, unmapped: is.oneOf('drop', 'notice', 'keep') });
  return { open: (context) => openMapping(compiled, options, context) };
}
