import { ApiError } from '../client.ts';

const [ATTEMPTS, PAUSE_MS] = [15, 2000];

export const pause = (ms: number): Promise<void> => new Promise((done) => setTimeout(done, ms));

/** Repeats a request that is safe to repeat, while the server is busy or out of reach. */
export async function patiently<T>(request: () => Promise<T>): Promise<T> {
  for (let attempt = 1; ; attempt++) {
    try {
      return await request();
    } catch (error) {
      const mayPass = error instanceof ApiError && ['BUSY', 'NETWORK'].includes(error.view.code);
      if (!mayPass || attempt === ATTEMPTS) throw error;
      await pause(PAUSE_MS);
    }
  }
}
