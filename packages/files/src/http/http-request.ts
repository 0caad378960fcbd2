import type { IncomingHttpHeaders } from 'node:http';
import type { AddressGuard } from './address-guard.ts';
import type { HttpOptions } from './network-options.ts';

export interface HttpRequest extends HttpOptions {
  readonly url: URL;
  /** The URL that the user gave, if `url` is not. Its origin alone gets the headers, the body and its password. */
  readonly home?: URL;
  readonly method?: 'GET' | 'POST' | 'PUT';
  readonly accept?: string;
  readonly body?: RequestBody;
  /** Texts besides the headers that no message may show. */
  readonly secrets?: readonly string[];
  readonly guard?: AddressGuard;
  readonly signal: AbortSignal;
}

export interface RequestBody {
  readonly type: string;
  readonly size: number;
  /** Called again for each attempt. */
  chunks(): Iterable<Uint8Array> | AsyncIterable<Uint8Array>;
}

export interface HttpResponse {
  /** After any redirects. */
  readonly url: URL;
  /** For messages. */
  readonly name: string;
  /** It is from another origin than the request's home. */
  readonly foreign: boolean;
  readonly status: number;
  readonly statusText: string;
  readonly headers: IncomingHttpHeaders;
  /** Of the body as it is given here, where that is known. */
  readonly size: number | undefined;
  readonly body: AsyncIterable<Buffer>;
  /** Drops what is unread of the body. */
  close(): void;
}
