import { checkOptions, is, type Reader } from '@rowpipe/core';
import { checkedHttpUrl } from '@rowpipe/files/http';
import { API_OPTIONS, linkedUrl, type Page, readPages, valueAt, withQuery } from '@rowpipe/readers/rest';
import { stringifyJson } from '@rowpipe/text/json';
import type { AkeneoReaderOptions } from './akeneo-options.ts';
import { akeneoSession } from './akeneo-session.ts';

const MAX_LIMIT = 100;
/** These page by offset unless told otherwise, which is slow and can repeat items. */
const SEARCH_AFTER = /^(products|products-uuid|product-models|published-products|assets)$/;
/** These always page by `search_after`, in pages of a size of their own. */
const FIXED_PAGES = /^(reference-entities|asset-families)(\/|$)/;

/**
 * Reads a list of an Akeneo PIM, such as its products.
 *
 * @example
 * akeneoReader('https://pim.example.com', { clientId, secret, user, password, resource: 'product-models' });
 */
export function akeneoReader(url: string | URL, options: AkeneoReaderOptions): Reader {
  checkOptions('akeneoReader', options, {
    ...API_OPTIONS,
    clientId: is.required(is.name),
    secret: is.required(is.name),
    user: is.required(is.name),
    password: is.required(is.name),
    resource: is.check(
      'a path such as "products"',
      (value) => typeof value === 'string' && /^[\w-]+(\/[^/?#]+)*$/.test(value),
    ),
    search: is.object,
    limit: is.integer(1, MAX_LIMIT),
  });
  const { resource = 'products', search, maxPages } = options;
  const base = checkedHttpUrl('akeneoReader', 'the address', url);
  base.pathname = base.pathname.replace(/(\/api(\/rest\/v1)?)?\/?$/, '/');
  const first = withQuery(new URL(`api/rest/v1/${resource}`, base), {
    limit: options.limit ?? (FIXED_PAGES.test(resource) ? undefined : MAX_LIMIT),
    pagination_type: SEARCH_AFTER.test(resource) ? 'search_after' : undefined,
    search: search && stringifyJson(search),
    ...options.query,
  });
  // Only the link's query is taken: behind a proxy, a PIM often names a host or scheme that is not the public one.
  const next = (page: Page): URL | undefined => {
    const link = linkedUrl(page, valueAt(page.body, '_links.next.href'));
    return link && new URL(link.search, first);
  };
  return {
    async *read(context) {
      const fetch = akeneoSession(base, options, context.signal);
      const source = {
        pager: { first, next },
        path: '_embedded.items',
        maxPages,
        fetch: (url: URL) => fetch(url).then(asPaged),
      };
      for await (const batch of readPages(source, context)) {
        yield { ...batch, rows: batch.rows.map(({ _links, ...item }) => item) };
      }
    },
  };
}

/** A few lists, such as a reference entity's attributes, come whole and bare. */
function asPaged(page: Page): Page {
  return Array.isArray(page.body) ? { ...page, body: { _embedded: { items: page.body } } } : page;
}
