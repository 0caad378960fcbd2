import type { TestProject } from 'vitest/node';
import { ServerProcess } from '../support/servers-process.ts';
import { HOSTED_SERVERS, variableOf } from './hosted-servers.ts';

/** Starts the server that a project is named after. */
export default async function setup({ name }: TestProject) {
  const server = HOSTED_SERVERS.find((one) => one.name === name);
  const started: ServerProcess[] = [];
  const stop = async () => {
    for (const process of started.reverse()) await process.stop();
  };
  const newProcess = () => started[started.push(new ServerProcess()) - 1];
  try {
    if (server) process.env[variableOf(server)] ||= JSON.stringify(await server.start(newProcess));
  } catch (error) {
    await stop();
    throw error;
  }
  return stop;
}
