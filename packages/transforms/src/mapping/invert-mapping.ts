import { andThen, Decimal, invalidOption, type Transformer } from '@rowpipe/core';
import type { Converter } from '../converters/index.ts';
import { loopsIn, type SourceName, splitPath } from '../paths/index.ts';
import { type CompiledField, compileFields } from './compile-field.ts';
import type { Fields } from './field-spec.ts';
import { openMapping } from './map-fields.ts';

/** How one stored field goes back to the source. */
export interface InverseField {
  /** The field that the mapping makes. */
  readonly target: string;
  /** Its source column: the first alias. Several for `fromAll`, and then `invert` gives a list. */
  readonly headings: readonly SourceName[];
  /** The converters' inverses, last first. It may give a promise, and may throw `rejectRow(…)`. */
  invert(value: unknown): unknown;
}

export interface InverseMapping {
  /** In the mapping's order. Constants, and fields whose columns another field gives back, need no inverse. */
  readonly fields: readonly InverseField[];
  /** The fields that cannot run backwards, each with the name of the step in its way. */
  readonly blocked: readonly { readonly target: string; readonly step: string }[];
}

const headingsOf = ({ kind, names }: CompiledField): readonly SourceName[] => (kind === 'column' ? [names[0]] : names);

function obstacleOf({ kind, converters }: CompiledField): string | undefined {
  if (kind === 'computed') return 'a function of the row';
  const converter = converters.findLast(({ invert }) => !invert);
  return converter && (converter.name ?? 'a converter');
}

/** Where several fields read one column, the one that keeps the most of it writes it. */
function lossOf(field: CompiledField): number {
  if (obstacleOf(field)) return 3;
  return field.converters.some(({ lossy }) => lossy) ? 2 : Number(field.when !== undefined);
}

function inverseOf(field: CompiledField): InverseField {
  const headings = headingsOf(field);
  const back = (value: unknown, converter: Converter, at: number): unknown =>
    andThen(value, (known) =>
      known === undefined ? known : converter.invert?.(known, at === 0 ? headings.length : 1),
    );
  return { target: field.target, headings, invert: (value) => field.converters.reduceRight(back, value) };
}

/** Works out how a mapping runs backwards. `owner` is the function that was given it, for errors. */
export function invertMapping(fields: Fields, owner = 'mapFields'): InverseMapping {
  const compiled = compileFields(fields, owner).filter(({ kind }) => kind !== 'constant');
  const written = new Set<SourceName>();
  const needed = new Set<CompiledField>();
  for (const field of compiled.toSorted((a, b) => lossOf(a) - lossOf(b))) {
    const headings = headingsOf(field);
    if (headings.length > 0 && headings.every((heading) => written.has(heading))) continue;
    needed.add(field);
    for (const heading of headings) written.add(heading);
  }
  const ordered = compiled.filter((field) => needed.has(field));
  return {
    fields: ordered.filter((field) => !obstacleOf(field)).map(inverseOf),
    blocked: ordered.flatMap((field) => {
      const step = obstacleOf(field);
      return step === undefined ? [] : [{ target: field.target, step }];
    }),
  };
}

export interface UnmapOptions {
  /** Makes an object of a dotted heading. Otherwise it stays one name, and only a loop is nested. */
  readonly nests?: boolean;
  /** Gives converters their cells as text, where Extended JSON would wrap them in an object that no converter reads. */
  readonly plainValues?: boolean;
}

function plainCell(value: unknown): unknown {
  if (Array.isArray(value)) return value.map(plainCell);
  if (value instanceof Decimal || typeof value === 'bigint')
    return String(Number(value)) === String(value) ? Number(value) : String(value);
  return value instanceof Date ? value.toJSON() : value;
}

function columnsOf(
  { target, headings, invert }: InverseField,
  plain: boolean,
  nests: (segments: readonly string[]) => boolean,
): CompiledField[] {
  return headings.map((heading, at) => {
    const segments = splitPath(String(heading));
    const pick = (value: unknown): unknown => (Array.isArray(value) ? value[at] : value);
    const convert = (value: unknown): unknown => (plain ? invert(value) : andThen(invert(value), pick));
    const loops = loopsIn(segments) - loopsIn(splitPath(target));
    return {
      target: String(heading),
      segments: loopsIn(segments) > 0 || nests(segments) ? segments : [segments.join('.')],
      kind: 'column',
      names: [target + '.*'.repeat(Math.max(0, loops))],
      compute: undefined,
      converters: [{ convert }],
      default: undefined,
      when: undefined,
      required: undefined,
    };
  });
}

/** The transformer that undoes `mapFields(fields)`. Refuses a mapping that has a step without an inverse. */
export function unmapFields(fields: Fields, owner = 'export', options: UnmapOptions = {}): Transformer {
  const inverse = invertMapping(fields, owner);
  const [blocked] = inverse.blocked;
  if (blocked) {
    const message = `"${blocked.target}" cannot be exported, because ${blocked.step} has no inverse`;
    throw invalidOption(owner, message, 'Use a converter that has one: { convert, invert }.');
  }
  const forward = new Map(compileFields(fields, owner).map((field) => [field.target, field]));
  const columns = new Map<string, CompiledField>();
  const paths = inverse.fields.flatMap(({ headings }) => headings.map((heading) => splitPath(String(heading))));
  // A path into a column that is also written whole stays one name.
  const nests = (segments: readonly string[]): boolean =>
    options.nests === true &&
    !paths.some((path) => path.length < segments.length && path.every((name, at) => name === segments[at]));
  for (const field of inverse.fields) {
    const { kind, converters } = forward.get(field.target) as CompiledField;
    // A plain rename keeps its column's type.
    const renamed = kind === 'column' && converters.length === 0;
    const isPlain = options.plainValues && converters.length > 0;
    const invert = isPlain ? (value: unknown) => andThen(field.invert(value), plainCell) : field.invert;
    for (const column of columnsOf({ ...field, invert }, kind === 'column', nests)) {
      if (!columns.has(column.target)) columns.set(column.target, renamed ? { ...column, converters: [] } : column);
    }
  }
  const ordered = [...columns.values()];
  if (inverse.fields.every(({ headings }) => headings.every((heading) => typeof heading === 'number'))) {
    ordered.sort((a, b) => Number(a.target) - Number(b.target));
  }
  return { open: (context) => openMapping(ordered, {}, context) };
}
