import { availableParallelism } from 'node:os';
import { fileURLToPath } from 'node:url';
import { defineConfig } from 'vitest/config';

const root = fileURLToPath(new URL('.', import.meta.url));

export default defineConfig({
  resolve: {
    alias: [
      { find: /^rowpipe$/, replacement: `${root}src/index.ts` },
      { find: /^rowpipe\/(\w+)$/, replacement: `${root}src/$1.ts` },
      { find: /^@rowpipe\/(\w+)$/, replacement: `${root}packages/$1/src/index.ts` },
      { find: /^@rowpipe\/(\w+)\/(.+)$/, replacement: `${root}packages/$1/src/$2/index.ts` },
    ],
  },
  test: {
    include: ['packages/**/*.test.ts', 'test/**/*.test.ts'],
    globalSetup: ['test/support/global-setup.ts'],
    typecheck: { enabled: true, include: ['{packages,test}/**/*.test-d.ts'], tsconfig: 'test/tsconfig.json' },
    // Most suites wait on a server or a child process, so no core is set aside for Vitest itself.
    maxWorkers: Math.min(availableParallelism(), 8),
    testTimeout: 60_000,
    hookTimeout: 60_000,
  },
});
