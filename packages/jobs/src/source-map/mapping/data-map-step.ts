import type { ColumnType, Row, Step, Transformer } from '@rowpipe/core';
import { type Converter, convert } from '@rowpipe/transforms/converters';
import { type FieldOptions, mapFields } from '@rowpipe/transforms/mapping';
import { Mistakes } from '../syntax/mistakes.ts';
import { leavesOf, type MapNode, type ObjectNode, pathText } from '../syntax/tree.ts';
import type { Binding } from './bind-expression.ts';
import { bindNode } from './bind-node.ts';
import { sourceNames } from './source-names.ts';
import { SourcePaths } from './source-paths.ts';

export interface DataMapSettings {
  readonly file: string | undefined;
  readonly locale?: string;
  readonly timeZone?: string;
  readonly strictHeaders?: boolean;
  /** The places in the map of the fields that a model does not allow. Each gets a notice. */
  readonly ignored?: readonly string[];
}

function typeOf(node: MapNode): ColumnType | undefined {
  const last = node.kind === 'expression' ? node.expression.calls.at(-1)?.name : undefined;
  return last === 'int' ? convert.integer().type : last === 'float' ? convert.float().type : undefined;
}

function fieldOf(node: MapNode, binding: Binding): FieldOptions {
  if (node.kind === 'expression' && node.expression.calls.length === 0) {
    // A plain column is left to mapFields, which keeps its declared type.
    const { name, missing, column } = binding.paths.column(node.at, node.expression.path);
    const from = pathText(node.expression.path);
    const certain = missing || name === column?.name;
    return { from, required: false, convert: certain ? undefined : binding.paths.watch(node.at, from, true) };
  }
  const evaluate = bindNode(node, binding);
  const type = typeOf(node);
  const typed: Converter | undefined = type && { type, convert: (value) => value };
  return { value: (row: Row) => evaluate({ row }, undefined), convert: typed };
}

/** Compiles `data_map` to `mapFields`, once the source's columns are known. */
export function dataMapStep(root: ObjectNode, settings: DataMapSettings): Transformer {
  const { file, locale, timeZone = 'UTC', strictHeaders = false, ignored = [] } = settings;
  return {
    async open(context): Promise<Step> {
      const paths = new SourcePaths(
        context,
        leavesOf(root).map(({ path }) => path),
      );
      const binding = { paths, now: Date.now(), locale, timeZone };
      const fields = new Map([...root.fields].map(([name, node]) => [name, fieldOf(node, binding)]));
      for (const [name, value] of Object.entries(root.defaults ?? {})) {
        fields.set(name, fields.has(name) ? { ...fields.get(name), default: value } : { value });
      }
      paths.checkHeader(strictHeaders, new Mistakes(file));
      for (const at of ignored) {
        const about = { code: 'FIELDS_IGNORED', facts: { fields: [at] } };
        context.notice(`${at} is ignored: the model does not let it be imported`, undefined, about);
      }
      const escaped = Object.fromEntries([...fields].map(([name, field]) => [name.replaceAll('.', '\\.'), field]));
      const step = await mapFields(escaped).open(context);
      let hadRows = false;
      return {
        ...step,
        transform(batch) {
          hadRows = true;
          return step.transform(batch);
        },
        sourceField: (field) => sourceNames(root, field, paths.header),
        close() {
          if (hadRows && !context.signal.aborted) paths.end();
          return step.close?.();
        },
      };
    },
  };
}
