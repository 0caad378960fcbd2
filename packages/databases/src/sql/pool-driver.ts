import { redact } from '@rowpipe/core';
import type { Connection, Driver } from './connection.ts';

/** An address without its password and parameters, for messages. */
export const labelOf = (url: string): string => redact(url).replace(/\?.*/, '');

/** Tries one connection, so that a wrong address or password fails in `connect`. */
export async function tested(driver: Driver): Promise<Driver> {
  try {
    await (await driver.acquire()).release();
    return driver;
  } catch (error) {
    await driver.close();
    throw error;
  }
}

/** Lends one connection to any number of users, and gives it back when the last has finished. */
export function lending<C extends Connection>(
  open: (release: () => Promise<void>) => Promise<[C, () => Promise<void>]>,
): () => Promise<C> {
  let users = 0;
  let current: Promise<[C, () => Promise<void>]> | undefined;
  let closing: Promise<void> | undefined;
  const release = async (): Promise<void> => {
    if (--users > 0) return;
    closing = current?.then(([, close]) => close()).catch(() => {});
    current = undefined;
    await closing;
  };
  return async () => {
    users++;
    current ??= Promise.resolve(closing).then(() => open(release));
    try {
      return (await current)[0];
    } catch (error) {
      await release();
      throw error;
    }
  };
}
