import { isPlainObject, listOf, RowpipeError, suggestName } from '@rowpipe/core';
import { type Page, valueAt } from './page.ts';

const USUAL_NAMES = /^(data|items|results|records|rows|value|entries|elements|content)$/i;

/** The paths of the lists in a body, near its top. */
function listsIn(value: unknown, depth = 3): string[] {
  if (!isPlainObject(value) || depth === 0) return [];
  return Object.entries(value).flatMap(([name, inner]) =>
    Array.isArray(inner) ? [name] : listsIn(inner, depth - 1).map((path) => `${name}.${path}`),
  );
}

/** Where a body keeps its items, if that is beyond doubt; nothing if it is the list itself. */
export function findItemsPath({ body, name }: Page): string | undefined {
  if (body === undefined || Array.isArray(body)) return undefined;
  const mayHoldItems = (path: string): boolean => {
    const list = listOf(valueAt(body, path));
    return !/(^|\.)(errors|warnings|_?links)$/i.test(path) && (list.length === 0 || list.some(isPlainObject));
  };
  const lists = listsIn(body).filter(mayHoldItems);
  const usual = lists.filter((path) => USUAL_NAMES.test(path));
  if (lists.length === 1 || usual.length === 1) return usual[0] ?? lists[0];
  if (lists.length === 0) throw new RowpipeError('NOT_FOUND', 'the answer holds no list of items', { source: name });
  throw new RowpipeError('AMBIGUOUS_INPUT', `the answer holds several lists: ${lists.slice(0, 10).join(', ')}`, {
    source: name,
    hint: 'Set path to the one with the items.',
  });
}

/** A page's items. A page without its list is an error, lest an error message pass for the end of the data. */
export function itemsOf({ body, name }: Page, path: string | undefined): readonly unknown[] {
  if (body === undefined) return [];
  const items = path === undefined ? body : valueAt(body, path);
  if (Array.isArray(items)) return items;
  if (items === null) return [];
  throw new RowpipeError('NOT_FOUND', `the answer has no list at ${path === undefined ? 'its top' : `"${path}"`}`, {
    source: name,
    hint: suggestName(path ?? '', listsIn(body)),
  });
}
