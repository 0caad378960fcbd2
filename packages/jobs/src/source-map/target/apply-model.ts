import { matchName } from '@rowpipe/core';
import type { Model } from '../../model/index.ts';
import type { MapNode, ObjectNode } from '../syntax/tree.ts';
import { isImportable, modelOfChildren, relationOf } from './find-model.ts';

/** The objects that a field is, or that its list is made of. */
export function objectsOf(node: MapNode): ObjectNode[] {
  if (node.kind === 'list') return node.items.flatMap((item) => (item.node.kind === 'object' ? [item.node] : []));
  return node.kind === 'object' ? [node] : [];
}

export function withObjects(node: MapNode, change: (object: ObjectNode) => ObjectNode): MapNode {
  const changed = (one: MapNode): MapNode => (one.kind === 'object' ? change(one) : one);
  if (node.kind !== 'list') return changed(node);
  return { ...node, items: node.items.map((item) => ({ ...item, node: changed(item.node) })) };
}

/** A map with its models' defaults, and without the fields that they forbid, whose places go into `ignored`. */
export function applyModel(node: ObjectNode, model: Model | undefined, ignored: string[]): ObjectNode {
  if (!model) return node;
  const fields = new Map<string, MapNode>();
  for (const [name, field] of node.fields) {
    const relation = relationOf(model, name);
    const mayBeRelation = !model.relations && objectsOf(field).length > 0;
    if (relation || mayBeRelation || isImportable(model, name)) {
      fields.set(
        name,
        withObjects(field, (object) => applyModel(object, modelOfChildren(relation), ignored)),
      );
    } else {
      ignored.push(field.at);
    }
  }
  const defaults = Object.entries(model.defaults ?? {}).map(([name, value]) => [
    matchName(name, [...fields.keys()]) ?? name,
    value,
  ]);
  return { ...node, fields, defaults: Object.fromEntries(defaults) };
}
