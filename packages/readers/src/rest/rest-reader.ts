import {
  checkOptions,
  is,
  listOf,
  type OptionChecks,
  type ReadContext,
  type Reader,
  RowpipeError,
  toText,
} from '@rowpipe/core';
import { checkedHttpUrl, HTTP_OPTIONS, type HttpOptions, httpOptionsOf, jsonBody } from '@rowpipe/files/http';
import { stringifyJson } from '@rowpipe/text/json';
import { fetchPage, type Page, valueAt } from './page.ts';
import { checkPaging, type Pager, type Paging, pagerOf, withParameter } from './paging.ts';
import { readPages } from './read-pages.ts';

type QueryValue = string | number | bigint | boolean;

/** What the readers of paged APIs have in common. */
export interface ApiOptions extends HttpOptions {
  /** Parameters to add to the URL. A list repeats its parameter. */
  readonly query?: Readonly<Record<string, QueryValue | readonly QueryValue[] | undefined>>;
  /** More pages than this fail the run; a million by default. */
  readonly maxPages?: number;
  /** The most bytes in one answer, unpacked; 64 MiB by default. */
  readonly maxPageSize?: number;
}

export interface RestReaderOptions extends ApiOptions {
  /** Where a page's items are, such as `data.items`. By default its only list. */
  readonly path?: string;
  /** How to get the next page. By default the `Link` header is followed. */
  readonly paging?: Paging;
  /** Makes each request a POST of this, as JSON. It is retried like a GET, so it must only read. */
  readonly body?: unknown;
  /** In an incremental run: the query parameter that gets the position, such as `updated_since`. */
  readonly sinceParameter?: string;
}

const isQueryValue = (value: unknown): boolean => ['string', 'number', 'bigint', 'boolean'].includes(typeof value);

export const API_OPTIONS: OptionChecks<ApiOptions> = {
  ...HTTP_OPTIONS,
  query: is.check(
    'a plain object of texts, numbers, booleans and lists of those',
    (query) =>
      is.object.accepts(query) &&
      !(Symbol.iterator in Object(query)) &&
      Object.values(Object(query)).every((value) => listOf(value).every(isQueryValue)),
  ),
  maxPages: is.integer(1),
  maxPageSize: is.integer(1),
};

export function withQuery(url: URL, query: ApiOptions['query'] = {}): URL {
  const given = Object.entries(query).filter(([, value]) => value !== undefined);
  return given.reduce((soFar, [name, value]) => withParameter(soFar, name, listOf(value)), url);
}

/**
 * Reads the items of a JSON API, page after page.
 *
 * @example
 * restReader('https://api.example.com/orders', {
 *   headers: { authorization: `Bearer ${token}` },
 *   path: 'data',
 *   paging: { by: 'cursor', path: 'meta.next', parameter: 'after' },
 * });
 */
export function restReader(url: string | URL, options: RestReaderOptions = {}): Reader {
  checkOptions('restReader', options, {
    ...API_OPTIONS,
    path: is.name,
    paging: is.object,
    body: is.object,
    sinceParameter: is.name,
  });
  const { path, paging, maxPages, maxPageSize, sinceParameter } = options;
  if (paging) checkPaging(paging);
  const address = withQuery(checkedHttpUrl('restReader', 'the address', url), options.query);
  const post =
    options.body === undefined ? {} : { method: 'POST' as const, body: jsonBody(stringifyJson(options.body)) };
  return {
    read(context) {
      const position = sinceParameter && context.since && { [sinceParameter]: toText(context.since.value) };
      const home = withQuery(address, position || {});
      const request = { ...httpOptionsOf(options), ...post, home, signal: context.signal };
      const pager = watchful(pagerOf(paging ?? { by: 'linkHeader' }, home), paging, context);
      return readPages({ pager, path, maxPages, fetch: (url) => fetchPage({ ...request, url }, maxPageSize) }, context);
    },
  };
}

const SIGNS_OF_MORE = ['', 'meta.', 'links.', '_links.', 'paging.', 'pagination.'].flatMap((parent) =>
  ['next', 'next_page', 'next_cursor', 'nextCursor', 'nextPageToken', 'has_more', 'hasMore', '@odata.nextLink'].map(
    (name) => parent + name,
  ),
);

/** Reading the first page alone looks like success, so paging that is missing or mistyped must not pass in silence. */
function watchful(pager: Pager, paging: Paging | undefined, { notice }: ReadContext): Pager {
  let first = true;
  const next = (page: Page, items: number): URL | undefined => {
    const url = pager.next(page, items);
    if (first && url === undefined && paging?.by !== 'none') {
      const sign = SIGNS_OF_MORE.find((path) => valueAt(page.body, path));
      if (sign !== undefined && paging === undefined) {
        throw new RowpipeError('AMBIGUOUS_INPUT', `"${sign}" in the answer suggests that there are more pages`, {
          source: page.name,
          hint: "Set paging to follow them, or to { by: 'none' } for this page alone.",
        });
      }
      if (paging && 'path' in paging && valueAt(page.body, paging.path) === undefined && items > 0) {
        notice(`only one page was read, as the answer has nothing at "${paging.path}"`, undefined, {
          code: 'NEXT_PAGE_NOT_FOUND',
          facts: { path: paging.path },
        });
      }
    }
    first = false;
    return url;
  };
  return { first: pager.first, next };
}
