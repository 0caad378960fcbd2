import { digestOf } from '../handler/call.ts';
import { respond } from '../http/responses.ts';

/** A browser asks each time whether its copy is current, so an upgrade reaches it at once. */
export function scriptResponse({ headers }: Request, script: string): Response {
  const caching = { etag: `"${digestOf(script)}"`, 'cache-control': 'no-cache' };
  if (headers.get('if-none-match')?.includes(caching.etag)) return respond(null, caching, 304);
  return respond(script, { ...caching, 'content-type': 'text/javascript; charset=utf-8' });
}
