import type { Refusal } from './refusal.ts';

const USUAL_HEADERS = {
  'cache-control': 'no-store',
  'content-security-policy': "default-src 'none'; frame-ancestors 'none'; sandbox",
  'referrer-policy': 'no-referrer',
  'x-content-type-options': 'nosniff',
};

const MEDIA_TYPES: Readonly<Record<string, string>> = {
  csv: 'text/csv; charset=utf-8',
  json: 'application/json',
  xlsx: 'application/vnd.openxmlformats-officedocument.spreadsheetml.sheet',
};

export type ResponseBody = string | ReadableStream<Uint8Array> | null;

export function respond(body: ResponseBody, headers: Readonly<Record<string, string>> = {}, status = 200): Response {
  return new Response(body, { status, headers: { ...USUAL_HEADERS, ...headers } });
}

export function json(value: unknown, status = 200, headers: Readonly<Record<string, string>> = {}): Response {
  return respond(JSON.stringify(value), { 'content-type': 'application/json; charset=utf-8', ...headers }, status);
}

export function refusalResponse({ code, message, facts, status }: Refusal): Response {
  return json({ error: { code, message, facts } }, status, code === 'BUSY' ? { 'retry-after': '2' } : {});
}

/** A file to save. Its name may be a customer's text, so it is encoded, beside a plain form for old clients. */
export function attachment(body: ResponseBody, name: string, format: string): Response {
  const file = `${name}.${format}`.toWellFormed();
  const encoded = encodeURIComponent(file).replace(/['()*]/g, (sign) => `%${sign.charCodeAt(0).toString(16)}`);
  return respond(body, {
    'content-type': MEDIA_TYPES[format] ?? 'application/octet-stream',
    'content-disposition': `attachment; filename="${file.replace(/[^\w.-]/g, '_')}"; filename*=UTF-8''${encoded}`,
  });
}

/** A body that is made as the client reads it. */
export function streamOf(chunks: AsyncIterator<Uint8Array>, cancel?: () => unknown): ReadableStream<Uint8Array> {
  return new ReadableStream(
    {
      async pull(controller) {
        const { done, value } = await chunks.next();
        if (done) controller.close();
        else controller.enqueue(value);
      },
      cancel: async () => void (await cancel?.()),
    },
    { highWaterMark: 0 },
  );
}
