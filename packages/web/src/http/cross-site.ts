/** Whether a browser sent the request for a page of another origin than this server and those that are trusted. */
export function isCrossSite({ headers, url }: Request, trusted: readonly string[]): boolean {
  const origin = headers.get('origin');
  if (origin !== null && trusted.includes(origin)) return false;
  const site = headers.get('sec-fetch-site');
  // A link to a download has no Origin. Its Referer shows whether it is on a trusted page.
  if (origin === null && trusted.includes(partOf(headers.get('referer'), 'origin') ?? '')) return false;
  if (site !== null) return site !== 'same-origin' && site !== 'none';
  // Programs send neither header. Old browsers, and any over plain HTTP, send only Origin.
  return origin !== null && partOf(origin, 'host') !== (headers.get('host') ?? new URL(url).host);
}

function partOf(url: string | null, part: 'origin' | 'host'): string | undefined {
  return url !== null && URL.canParse(url) ? new URL(url)[part] : undefined;
}

/** Lets the page of a trusted origin read the response. */
export function allowTrusted(request: Request, response: Response, trusted: readonly string[]): Response {
  const origin = request.headers.get('origin');
  const { headers } = response;
  if (trusted.length > 0) headers.append('vary', 'Origin');
  if (origin === null || !trusted.includes(origin)) return response;
  headers.set('access-control-allow-origin', origin);
  headers.set('access-control-allow-credentials', 'true');
  headers.set('access-control-expose-headers', 'Content-Disposition, Retry-After');
  if (request.method !== 'OPTIONS') return response;
  headers.set('access-control-allow-methods', 'GET, POST, PATCH, DELETE');
  headers.set('access-control-allow-headers', request.headers.get('access-control-request-headers') ?? '');
  return response;
}
