import type { IncomingMessage } from 'node:http';
import { Denial } from './answer.ts';
import type { SyncHandlerOptions } from './handler-options.ts';

/** Digests have one length, so that the time taken tells nothing of the token, not even its length. */
async function isSameSecret(given: string, wanted: string): Promise<boolean> {
  const { hash, timingSafeEqual } = await import('node:crypto');
  return timingSafeEqual(hash('sha256', given, 'buffer'), hash('sha256', wanted, 'buffer'));
}

/** Throws unless the request passes the token and the user's own function, whichever are set. */
export async function admit(request: IncomingMessage, { token, authorize }: SyncHandlerOptions): Promise<void> {
  const given = /^Bearer +(\S+)$/i.exec(request.headers.authorization ?? '')?.[1] ?? '';
  if (token !== undefined && !(await isSameSecret(given, token))) {
    throw new Denial(401, 'the token is missing or wrong', { 'www-authenticate': 'Bearer' });
  }
  if (authorize && (await authorize(request)) !== true) throw new Denial(403, 'the request is not allowed');
}
