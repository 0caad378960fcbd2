import { existsSync, readFileSync } from 'node:fs';
import { dirname, resolve } from 'node:path';
import type { TestProject } from 'vitest/node';
import { needProgram } from './programs.ts';
import { SERVERS, type Server } from './servers.ts';
import { freePort, ServerProcess } from './servers-process.ts';

/** Starts a throwaway server for each URL that the environment lacks, if the chosen tests use servers at all. */
export default async function setup({ vitest }: TestProject) {
  const started: ServerProcess[] = [];
  const stop = async () => void (await Promise.all(started.map((server) => server.stop())));
  if (!vitest.config.watch && !useServers(vitest.state.getPaths())) return stop;

  const start = async ({ variable, program, folders, howToGet, start }: Server) => {
    const path = needProgram(program, `${howToGet}; or name a server in ${variable}`, folders);
    if (!path) return;
    const server = new ServerProcess();
    started.push(server);
    process.env[variable] = await start(server, path, await freePort());
  };
  const results = await Promise.allSettled(SERVERS.filter(({ variable }) => !process.env[variable]).map(start));
  const failure = results.find((result) => result.status === 'rejected');
  if (!failure) return stop;
  await stop();
  throw failure.reason;
}

/** Whether any of these files, or a file that they import by a relative path, reads a server's variable. */
function useServers(testFiles: readonly string[]) {
  const files = new Set(testFiles);
  for (const file of files) {
    const text = existsSync(file) ? readFileSync(file, 'utf8') : '';
    if (/ROWPIPE_TEST_(?!DIST)/.test(text)) return true;
    for (const [, path] of text.matchAll(/from '(\.[^']+)'/g)) files.add(resolve(dirname(file), path));
  }
  return false;
}
