import { isUtf8 } from 'node:buffer';
import { getField, isPlainObject, messageOf, RowpipeError } from '@rowpipe/core';
import { type HttpRequest, sendRequest, wholeBody } from '@rowpipe/files/http';
import { parseJson } from '@rowpipe/text/json';

/** One answer of an API. */
export interface Page {
  /** After any redirects. */
  readonly url: URL;
  /** For messages. */
  readonly name: string;
  /** The `Link` header. */
  readonly link: string;
  /** Nothing for "204 No Content". */
  readonly body: unknown;
}

const DEFAULT_MAX_PAGE_SIZE = 64 * 1024 * 1024;

export function fetchPage(request: HttpRequest, maxPageSize = DEFAULT_MAX_PAGE_SIZE): Promise<Page> {
  return sendRequest({ ...request, accept: 'application/json' }, async ({ url, name, status, headers, body }) => {
    const page = { url, name, link: String(headers.link ?? '') };
    if (status === 204) return { ...page, body: undefined };
    const bytes = await wholeBody(body, { bytes: maxPageSize, name: 'maxPageSize', source: name });
    const type = headers['content-type'] ?? '';
    try {
      return { ...page, body: parseJson(decode(bytes, type)) };
    } catch (cause) {
      const found = type.includes('html') ? 'it is a web page' : messageOf(cause);
      throw new RowpipeError('MALFORMED_INPUT', `the answer is not JSON: ${found}`, { source: name, cause });
    }
  });
}

/** JSON is UTF-8, and some servers label it Latin-1 all the same, so the label counts only for other bytes. */
function decode(bytes: Buffer, contentType: string): string {
  const label = /charset="?([\w-]+)/i.exec(contentType)?.[1] ?? 'utf-8';
  if (isUtf8(bytes) && !/^utf-16/i.test(label)) return new TextDecoder().decode(bytes);
  const decoder = new TextDecoder(label, { fatal: true });
  // As a stream, because in one piece some versions of Node read windows-1252 as Latin-1, and lose the euro sign.
  return decoder.decode(bytes, { stream: true }) + decoder.decode();
}

/** The value at a dotted path. A key may hold dots itself, as `@odata.nextLink` does; `-1` is a list's last item. */
export function valueAt(value: unknown, path: string): unknown {
  if (isPlainObject(value) && Object.hasOwn(value, path)) return value[path];
  const [, step, rest] = /^([^.]*)(?:\.(.*))?$/s.exec(path) as RegExpExecArray;
  let inner: unknown;
  if (Array.isArray(value)) inner = /^-?\d+$/.test(step) ? value.at(Number(step)) : undefined;
  else if (isPlainObject(value)) inner = getField(value, step);
  return rest === undefined ? inner : valueAt(inner, rest);
}
