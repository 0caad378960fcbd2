import { randomBytes, timingSafeEqual } from 'node:crypto';
import { once } from 'node:events';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { toRowpipeError } from '@rowpipe/core';
import type { Scope } from '@rowpipe/databases/contracts';
import type { Project } from '@rowpipe/runner/project';
import { digestOf } from '../handler/call.ts';
import { importHandler } from '../handler/import-handler.ts';
import { Refusal } from '../http/refusal.ts';
import { refusalResponse, respond } from '../http/responses.ts';
import { toNodeHandler } from '../http/to-node-handler.ts';
import { scriptResponse } from '../routes/script-response.ts';

const PAGE = `<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta name="color-scheme" content="light dark">
<title>rowpipe</title>
<script type="module" src="/element.js"></script>
<script type="module" src="/console.js"></script>
</head>
<body><rowpipe-console></rowpipe-console></body>
</html>
`;

const POLICY = [
  ...["default-src 'none'", "script-src 'self'", "connect-src 'self'", "base-uri 'none'", "form-action 'none'"],
  ...["frame-ancestors 'none'", "require-trusted-types-for 'script'"],
].join('; ');

export interface UiOptions {
  readonly port: number;
  readonly scope?: Scope;
  readonly folder?: string;
  onError(error: unknown): unknown;
}

export interface UiServer {
  /** With the token. */
  readonly url: string;
  /** Stops listening, and cancels the runs. */
  close(): Promise<void>;
}

/** A cookie would also go to every other server on this machine, so the token travels in a header or a link. */
function hasToken(request: Request, token: string): boolean {
  const given =
    request.headers.get('authorization')?.replace(/^Bearer /i, '') ?? new URL(request.url).searchParams.get('token');
  return timingSafeEqual(Buffer.from(digestOf(given)), Buffer.from(digestOf(token)));
}

/** What `rowpipe ui` serves: a project's importers, exports and history, on loopback, to whoever has the token. */
export async function serveUi(project: Project, { port, scope, folder, onError }: UiOptions): Promise<UiServer> {
  const token = randomBytes(24).toString('base64url');
  const authorize = (request: Request) => hasToken(request, token) && (scope ? { scope } : true);
  const handler = importHandler(project, { authorize, folder, onError, exposeErrors: true, maxRunsPerScope: 4 });
  const answer = async (request: Request): Promise<Response> => {
    // A site can point its own name at 127.0.0.1, and would then count as the same origin.
    if (!/^(127\.0\.0\.1|localhost)(:\d+)?$/.test(request.headers.get('host') ?? '')) {
      return refusalResponse(new Refusal('FORBIDDEN', 'this server answers only to 127.0.0.1 and localhost'));
    }
    const { pathname } = new URL(request.url);
    if (pathname === '/')
      return respond(PAGE, { 'content-type': 'text/html; charset=utf-8', 'content-security-policy': POLICY });
    if (pathname === '/console.js')
      return scriptResponse(request, (await import('../../page/console/console.ts?bundle')).default);
    return handler(request);
  };
  const server = createServer(toNodeHandler(answer));
  await once(server.listen(port, '127.0.0.1'), 'listening').catch(async (error) => {
    await handler.close();
    throw toRowpipeError(error, 'CONNECTION_FAILED', { hint: 'Set another port.', facts: { options: ['port'] } });
  });
  return {
    url: `http://127.0.0.1:${(server.address() as AddressInfo).port}/#token=${token}`,
    async close() {
      const closed = new Promise((done) => server.close(done));
      server.closeAllConnections();
      await Promise.all([closed, handler.close({ cancel: true })]);
    },
  };
}
