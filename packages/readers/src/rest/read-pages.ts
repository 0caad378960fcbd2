import { isPlainObject, type Problem, type ReadBatch, type ReadContext, type Row, RowpipeError } from '@rowpipe/core';
import { showUrl } from '@rowpipe/files/http';
import { stringifyJson } from '@rowpipe/text/json';
import { findItemsPath, itemsOf } from './items-of.ts';
import type { Page } from './page.ts';
import type { Pager } from './paging.ts';

export interface PagedSource {
  readonly pager: Pager;
  /** Of the items; found on the first page if it is missing. */
  readonly path: string | undefined;
  readonly maxPages?: number;
  fetch(url: URL): Promise<Page>;
}

const DEFAULT_MAX_PAGES = 1_000_000;
const MAX_EMPTY_PAGES = 1000;
const REMEMBERED_PAGES = 10_000;

/** A batch for each page. The next page is on its way while the rows of this one are saved. */
export async function* readPages(source: PagedSource, context: ReadContext): AsyncGenerator<ReadBatch> {
  const { pager, maxPages = DEFAULT_MAX_PAGES } = source;
  const name = showUrl(pager.first);
  const { createHash } = await import('node:crypto');
  const seen = new Set<string>();
  const isRepeat = (text: string): boolean => {
    const digest = createHash('sha256').update(text).digest('base64');
    if (seen.has(digest)) return true;
    if (seen.size >= 2 * REMEMBERED_PAGES) seen.delete(seen.values().next().value as string);
    seen.add(digest);
    return false;
  };
  const circling = (what: string): RowpipeError =>
    new RowpipeError('READ_FAILED', `the paging goes in a circle: ${what}`, { source: name, hint: 'Check paging.' });

  context.describe({ source: name, jsonValues: true });
  isRepeat(pager.first.href);
  let page = await source.fetch(pager.first);
  const path = source.path ?? findItemsPath(page);
  if (path !== source.path)
    context.notice(`the items were found at "${path}"; set path to choose another list`, undefined, {
      code: 'PATH_DETECTED',
      facts: { path },
    });
  for (let number = 1, empty = 0; ; number++) {
    const items = itemsOf(page, path);
    empty = items.length === 0 ? empty + 1 : 0;
    // This catches a server that ignores the paging parameter, before its rows are read a second time.
    if (items.length > 0 && isRepeat(stringifyJson(items))) throw circling(`page ${number} repeats an earlier one`);
    const url = pager.next(page, items.length);
    const next = url && fetchNext(url, number, empty);
    next?.catch(() => {});
    if (items.length > 0) yield batchOf(items);
    if (!next) return;
    page = await next;
  }

  async function fetchNext(url: URL, number: number, empty: number): Promise<Page> {
    if (isRepeat(url.href)) throw circling(`page ${number} leads to one that was read already`);
    if (empty >= MAX_EMPTY_PAGES) throw circling(`${empty} pages in a row were empty`);
    if (number < maxPages) return source.fetch(url);
    throw new RowpipeError('LIMIT_EXCEEDED', `there are more than ${maxPages} pages`, {
      source: name,
      hint: 'Raise maxPages.',
    });
  }
}

function batchOf(items: readonly unknown[]): ReadBatch {
  const problems = new Map<number, Problem[]>();
  const rows = items.map((value, index): Row => {
    if (isPlainObject(value)) return value;
    problems.set(index, [{ value, reason: 'is not an object', reasonCode: 'NOT_AN_OBJECT' }]);
    return { value };
  });
  return { rows, problems };
}
