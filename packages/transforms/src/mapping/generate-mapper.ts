import { generate, isInheritedName, isThenable, literal, literalKey, type Shape } from '@rowpipe/core';
import { copyingEntries, fieldsWhere, hasFields, LOOP, readExpression, requireRow } from '../paths/index.ts';
import type { BoundField } from './bound-field.ts';
import type { MapRow, RowMapper } from './row-mapper.ts';

/** A field's place in the output, and the variable that holds its value. */
interface Slot {
  readonly segments: readonly string[];
  readonly variable: string;
}

/** The expression for a field's value. The functions that it calls are added to `scope`. */
function expressionOf({ field, sources, change, evaluate }: BoundField, at: number, scope: Record<string, unknown>) {
  const callee = `field${at}`;
  if (field.kind === 'column' && !field.when) {
    const read = readExpression(sources[0], `read${at}`, scope);
    scope[callee] = change;
    return change ? `${callee}(${read}, row, origin)` : read;
  }
  const compute = change || field.when ? undefined : field.compute;
  scope[callee] = compute ?? evaluate;
  return compute ? `${callee}(row, origin)` : `${callee}(row, origin, row)`;
}

/** The entries of an object literal, with a nested literal for the paths that start alike. */
function entriesOf(slots: readonly Slot[], depth = 0): string[] {
  return [...new Set(slots.map(({ segments }) => segments[depth]))].map((name) => {
    const inside = slots.filter(({ segments }) => segments[depth] === name);
    const own = inside.findLast(({ segments }) => segments.length === depth + 1);
    return `${literalKey(name)}: ${own?.variable ?? `{ ${entriesOf(inside, depth + 1)} }`}`;
  });
}

/** Whether a constructor can set these fields by assignment. */
const areFlat = (slots: readonly Slot[]): boolean =>
  slots.every(({ segments }) => segments.length === 1 && !isInheritedName(segments[0]));

/** Declares `Make`, a constructor of plain objects. V8 may allocate a literal's objects in the old generation for good. */
function constructorOf(slots: readonly Slot[]): string {
  const stores = slots.map(({ segments, variable }) => `this[${literal(segments[0])}] = ${variable};`);
  return `const Make = (0, function (${slots.map(({ variable }) => variable)}) { ${stores.join('')} });
    Make.prototype = Object.prototype;`;
}

/** The statements that make the output row. A row in which nothing is absent is made in one go. */
function outputOf({ fields, isKept }: RowMapper, slots: readonly Slot[], names: readonly string[] | undefined): string {
  const plain = `return mapper.build(row, [${slots.map(({ variable }) => variable)}]);`;
  const makesList = ({ segments }: Slot): boolean => segments.slice(1).some((one) => one === LOOP || /^\d+$/.test(one));
  if (slots.some(makesList)) return plain;
  const complete = slots.map(({ variable }) => `${variable} !== undefined`).join(' && ') || 'true';
  const entries = entriesOf(slots);
  const finish = (output: string): string => `return ${isKept ? `fieldsWhere(row, isKept, ${output})` : output};`;
  const whole = areFlat(slots) ? `new Make(${slots.map(({ variable }) => variable)})` : `{ ${entries} }`;
  const statements = [`if (${complete}) ${finish(whole)}`];
  // Which columns are left over is known beforehand only if no source is looked for in each row.
  const settled = fields.every(({ sources }) => sources.every(({ column, missing }) => column || missing));
  if (isKept && names && settled) {
    const all = [...entries, ...copyingEntries(names.filter(isKept))];
    statements.unshift(`if (${complete} && hasFields(row, names)) return { ${all} };`);
  }
  if (slots.some(({ segments }) => segments.length > 1 || segments[0] === '__proto__'))
    return [...statements, plain].join('\n');
  const stores = slots.map(
    ({ segments, variable: v }) => `if (${v} !== undefined) out[${literal(segments[0])}] = ${v};`,
  );
  return [...statements, 'const out = {};', ...stores, finish('out')].join('\n');
}

/**
 * `mapper.map`, written out for its fields. When a field throws or gives a promise, the mapper takes over from that
 * field, so no function of the user's is called twice. Gives nothing where code cannot be generated.
 */
export function generateMapper(mapper: RowMapper, { columns }: Shape): MapRow | undefined {
  const { fields, isKept } = mapper;
  const names = columns?.map(({ name }) => name);
  const scope = { mapper, names, isKept, requireRow, isThenable, hasFields, fieldsWhere };
  const slots = fields.map(({ field: { segments } }, at) => ({ segments, variable: `value${at}` }));
  const variables = slots.map(({ variable }) => variable);
  const evaluations = fields.map(
    (field, at) =>
      `at = ${at}; if (isThenable(pending = ${variables[at]} = ${expressionOf(field, at, scope)})) break evaluate;`,
  );
  const done = `[${variables}].slice(0, at)`;
  return generate(
    scope,
    `${areFlat(slots) ? constructorOf(slots) : ''}
    return (row, origin) => {
      requireRow(row);
      let ${['at', 'found', 'pending', ...variables]};
      evaluate: try {
        ${evaluations.join('\n')}
        at = -1;
      } catch (error) {
        return mapper.afterError(error, row, origin, ${done});
      }
      if (at >= 0) return mapper.afterPromise(pending, row, origin, ${done});
      ${outputOf(mapper, slots, names)}
    };`,
  );
}
