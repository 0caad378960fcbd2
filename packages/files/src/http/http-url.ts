import { checkArgument, invalidOption, is, type OptionCheck } from '@rowpipe/core';

/** An absolute or relative address as a URL, if it is one of HTTP or HTTPS. */
export function httpUrl(address: string | URL, base?: URL): URL | undefined {
  const url = URL.canParse(String(address), base?.href) ? new URL(address, base) : undefined;
  return url?.protocol === 'http:' || url?.protocol === 'https:' ? url : undefined;
}

export const isAddress: OptionCheck = is.check('a URL', (value) => typeof value === 'string' || value instanceof URL);

/** The URL of an option. The message leaves a bad one out, since its password could not be told from the rest. */
export function checkedHttpUrl(owner: string, name: string, address: string | URL): URL {
  checkArgument(owner, name, address, isAddress);
  const url = httpUrl(address);
  if (url) return url;
  throw invalidOption(owner, `${name} must be a valid http:// or https:// URL`);
}

/** A URL for messages: without its user, password and query, any of which may be a secret. */
export function showUrl(url: URL): string {
  return url.origin + url.pathname;
}

/** Decodes a part of a URL, and leaves a stray `%` as it is. */
export function decodePart(part: string): string {
  try {
    return decodeURIComponent(part);
  } catch {
    return part;
  }
}

export function basicAuthorization(user: string, password: string): string {
  return `Basic ${Buffer.from(`${user}:${password}`).toString('base64')}`;
}
