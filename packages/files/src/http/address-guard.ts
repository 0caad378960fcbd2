import type { Agent, RequestOptions } from 'node:http';
import type { LookupFunction } from 'node:net';
import { RowpipeError } from '@rowpipe/core';
import { isPublicAddress } from './is-public-address.ts';

/** Keeps requests from private addresses. It is asked again for each redirect. */
export interface AddressGuard {
  /** How to connect to a URL's host. Throws if the URL itself holds a private address. */
  connectionFor(url: URL): Pick<RequestOptions, 'agent' | 'lookup'>;
  close(): void;
}

export async function addressGuard(isAllowed: (url: URL) => boolean): Promise<AddressGuard> {
  const [http, https, dns, net] = await Promise.all([
    import('node:http'),
    import('node:https'),
    import('node:dns'),
    import('node:net'),
  ]);
  // Its own pools: a connection that other code has opened was never checked.
  const agents: Record<string, Agent> = {
    'http:': new http.Agent({ keepAlive: true, timeout: 5000 }),
    'https:': new https.Agent({ keepAlive: true, timeout: 5000 }),
  };
  const refuse = (host: string): RowpipeError =>
    new RowpipeError('UNSAFE_OPERATION', `${host} is a private host`, {
      hint: 'List it in allowPrivateHosts to use it.',
    });

  // The socket connects to the very answer that is checked here, so a second, different answer cannot slip by.
  const lookup: LookupFunction = (host, options, done) => {
    dns.lookup(host, { ...options, all: true }, (error, answers) => {
      if (error) done(error, '');
      else if (!answers.every(({ address }) => isPublicAddress(address))) done(refuse(host), '');
      else if (options.all) done(null, answers);
      else done(null, answers[0].address, answers[0].family);
    });
  };

  return {
    connectionFor(url) {
      const agent = agents[url.protocol];
      if (isAllowed(url)) return { agent };
      const host = url.hostname.replace(/^\[|\]$/g, '');
      if (net.isIP(host) && !isPublicAddress(host)) throw refuse(url.hostname);
      return { agent, lookup };
    },
    close() {
      for (const agent of Object.values(agents)) agent.destroy();
    },
  };
}
