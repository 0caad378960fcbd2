import { checkOptions, is, isScalar, type OptionCheck, RowpipeError, toText } from '@rowpipe/core';
import { httpUrl } from '@rowpipe/files/http';
import { nextInLinkHeader } from './link-header.ts';
import { type Page, valueAt } from './page.ts';

/** How an API leads from one page to the next. Paths are dotted, such as `links.next`. */
export type Paging =
  /** The `Link` header's `rel="next"`. */
  | { readonly by: 'linkHeader' }
  /** A URL at `path` in the body. */
  | { readonly by: 'nextLink'; readonly path: string }
  /** A value at `path` in the body, sent back as `parameter`; until it is missing, or the flag at `hasMore` is false. */
  | { readonly by: 'cursor'; readonly path: string; readonly parameter: string; readonly hasMore?: string }
  /** `parameter` (`page`) counts up from `start` (1), until a page is empty or the number at `totalPages` is read. */
  | { readonly by: 'page'; readonly parameter?: string; readonly start?: number; readonly totalPages?: string }
  /** `parameter` (`offset`) is the number of items read so far, until a page is empty. */
  | { readonly by: 'offset'; readonly parameter?: string }
  /** One request. */
  | { readonly by: 'none' };

/** The walk through one run's pages. */
export interface Pager {
  readonly first: URL;
  next(page: Page, items: number): URL | undefined;
}

const path = is.required(is.name);
const PAGING_OPTIONS: Record<Paging['by'], Record<string, OptionCheck>> = {
  linkHeader: {},
  nextLink: { path },
  cursor: { path, parameter: is.required(is.name), hasMore: is.name },
  page: { parameter: is.name, start: is.integer(0), totalPages: is.name },
  offset: { parameter: is.name },
  none: {},
};

export function checkPaging(paging: Paging): void {
  const by = is.required(is.oneOf(...Object.keys(PAGING_OPTIONS)));
  checkOptions('restReader paging', { by: paging.by }, { by });
  checkOptions<Record<string, unknown>>('restReader paging', paging, { by, ...PAGING_OPTIONS[paging.by] });
}

/** Sets one parameter and leaves the others spelled as they are, which a signature may depend on. */
export function withParameter(url: URL, name: string, values: readonly unknown[]): URL {
  const others = url.search
    .slice(1)
    .split('&')
    .filter((pair) => pair !== '' && !new URLSearchParams(pair).has(name));
  const pairs = values.map((value) => `${encodeURIComponent(name)}=${encodeURIComponent(toText(value))}`);
  return Object.assign(new URL(url), { search: [...others, ...pairs].join('&') });
}

const isNothing = (value: unknown): boolean => value === undefined || value === null || value === '' || value === false;

function unusable(page: Page, what: string, hint?: string): RowpipeError {
  return new RowpipeError('MALFORMED_INPUT', what, { source: page.name, hint });
}

export function linkedUrl(page: Page, link: unknown): URL | undefined {
  if (isNothing(link)) return undefined;
  const url = typeof link === 'string' ? httpUrl(link, page.url) : undefined;
  if (url) return url;
  throw unusable(page, 'the link to the next page is not an HTTP address');
}

export function pagerOf(paging: Paging, url: URL): Pager {
  switch (paging.by) {
    case 'none':
      return { first: url, next: () => undefined };
    case 'linkHeader':
      return { first: url, next: (page) => linkedUrl(page, nextInLinkHeader(page.link)) };
    case 'nextLink':
      return { first: url, next: (page) => linkedUrl(page, valueAt(page.body, paging.path)) };
    case 'cursor':
      return cursorPager(paging, url);
    case 'page':
      return numberPager(paging, url);
    case 'offset': {
      const { parameter = 'offset' } = paging;
      let offset = Number(url.searchParams.get(parameter)) || 0;
      const current = (): URL => withParameter(url, parameter, [offset]);
      const next = (_page: Page, items: number): URL | undefined => {
        offset += items;
        return items === 0 ? undefined : current();
      };
      return { first: current(), next };
    }
  }
}

function cursorPager({ path, parameter, hasMore }: Extract<Paging, { by: 'cursor' }>, url: URL): Pager {
  const next = (page: Page): URL | undefined => {
    const more = hasMore === undefined ? undefined : valueAt(page.body, hasMore);
    if (hasMore !== undefined && typeof more !== 'boolean') throw unusable(page, `"${hasMore}" is not true or false`);
    const cursor = valueAt(page.body, path);
    if (more === false || (more === undefined && isNothing(cursor))) return undefined;
    if (isNothing(cursor) || !isScalar(cursor)) throw unusable(page, `there is no cursor at "${path}"`);
    return withParameter(url, parameter, [cursor]);
  };
  return { first: url, next };
}

function numberPager({ parameter = 'page', start, totalPages }: Extract<Paging, { by: 'page' }>, url: URL): Pager {
  const given = url.searchParams.get(parameter) ?? '';
  let number = start ?? (/^\d+$/.test(given) ? Number(given) : 1);
  const lowest = number === 0 ? 0 : 1;
  const next = (page: Page, items: number): URL | undefined => {
    number++;
    if (totalPages === undefined) return items === 0 ? undefined : withParameter(url, parameter, [number]);
    const total = String(valueAt(page.body, totalPages));
    if (!/^\d+$/.test(total)) throw unusable(page, `"${totalPages}" is not a number of pages`);
    return number - lowest < Number(total) ? withParameter(url, parameter, [number]) : undefined;
  };
  return { first: withParameter(url, parameter, [number]), next };
}
