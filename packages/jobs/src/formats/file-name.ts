const URL_PATH = /^[a-z][\w+.-]+:\/\/[^/]*([^?#]*)/i;

/** The last part of a path or URL, without a query or `.gz`. Streams have none. */
export function fileNameOf(location: unknown): string | undefined {
  if (location === '-' || !(typeof location === 'string' || location instanceof URL)) return undefined;
  const text = String(location);
  const urlPath = URL_PATH.exec(text)?.[1];
  const name = (urlPath === undefined ? text : decoded(urlPath)).split(/[/\\]/).at(-1);
  return name?.replace(/\.gz(ip)?$/i, '') || undefined;
}

function decoded(path: string): string {
  try {
    return decodeURIComponent(path);
  } catch {
    return path;
  }
}
