export { fetchPage, type Page, valueAt } from './page.ts';
export { linkedUrl, type Paging } from './paging.ts';
export { readPages } from './read-pages.ts';
export { API_OPTIONS, type ApiOptions, type RestReaderOptions, restReader, withQuery } from './rest-reader.ts';
