import { availableParallelism } from 'node:os';
import { fileURLToPath } from 'node:url';
import { defineConfig, type TestUserConfig } from 'vitest/config';
import { pageBundle } from './scripts/page-bundle.ts';
import { HOSTED_SERVERS } from './test/hosted/hosted-servers.ts';
import { SERVERS } from './test/support/servers.ts';

const root = fileURLToPath(new URL('.', import.meta.url));

const resolve = {
  alias: [
    { find: /^rowpipe$/, replacement: `${root}src/index.ts` },
    { find: /^rowpipe\/(\w+)$/, replacement: `${root}src/$1.ts` },
    { find: /^@rowpipe\/(\w+)$/, replacement: `${root}packages/$1/src/index.ts` },
    { find: /^@rowpipe\/(\w+)\/(.+)$/, replacement: `${root}packages/$1/src/$2/index.ts` },
  ],
};

const TIME_LIMITS = { testTimeout: 120_000, hookTimeout: 120_000 };

/** Loading the sources takes two seconds for each isolated file, so these share a process where they can. */
const SHARING = ['packages/**/*.test.ts', 'test/{readers,savers,transforms}/**/*.test.ts'];

/** Those of them that use a server, or that replace a module or a global. */
const NOT_SHARING = [
  'packages/readers/src/header/row-maker.test.ts',
  'test/readers/{dressed-tables,csv/open-parser,sql/*}.test.ts',
  'test/transforms/{generated-code,set-rules,validate-options}.test.ts',
];

const project = (test: TestUserConfig) => ({ plugins: [pageBundle()], resolve, test: { ...TIME_LIMITS, ...test } });

const USUAL: TestUserConfig = {
  globalSetup: ['test/support/global-setup.ts'],
  projects: [
    project({ name: 'shared', include: SHARING, exclude: ['**/node_modules/**', ...NOT_SHARING], isolate: false }),
    project({
      name: 'isolated',
      include: [
        'test/!(readers|savers|transforms|extended|faults|model|queue|whole-databases|hosted)/**/*.test.ts',
        ...NOT_SHARING,
      ],
      typecheck: { enabled: true, include: ['{packages,test}/**/*.test-d.ts'], tsconfig: 'test/tsconfig.json' },
    }),
  ],
};

/** `npm run test:quick`: suites that need no server and no build. Without a server's URL they use only SQLite. */
const QUICK: TestUserConfig = {
  include: ['packages/**/*.test.ts', 'test/package/architecture.test.ts', 'test/{jobs,runner,transforms}/**/*.test.ts'],
  exclude: ['**/node_modules/**', 'test/runner/{queue,resume}/**', 'test/transforms/generated-code.test.ts'],
  env: Object.fromEntries(SERVERS.map(({ variable }) => [variable, ''])),
  // Loading the sources again for each file would take longer than the tests.
  isolate: false,
};

/** `npm run test:extended`: suites that install packages, start a browser or take long. CI runs them too. */
const EXTENDED: TestUserConfig = {
  include: ['test/{extended,faults,model,queue,whole-databases}/**/*.test.ts'],
  globalSetup: ['test/support/global-setup.ts'],
};

/** `npm run test:hosted`: the suites that all engines share, again on each awkward server, and that server's own. */
const HOSTED: TestUserConfig = {
  projects: HOSTED_SERVERS.map(({ name, engine }) => ({
    // With `extends`, a project would also get the suites and exclusions of the usual mode.
    resolve,
    test: {
      ...TIME_LIMITS,
      name,
      include: ['test/{tables,relations,resume}/*.test.ts', `test/hosted/${engine}/*.test.ts`],
      // These need MongoDB.
      exclude: ['test/tables/{copying-types,duplicate-policy}.test.ts'],
      env: { ...Object.fromEntries(SERVERS.map(({ variable }) => [variable, ''])), ROWPIPE_TEST_HOSTED: name },
      globalSetup: ['test/hosted/global-setup.ts'],
    },
  })),
};

const MODES: Record<string, TestUserConfig> = { quick: QUICK, extended: EXTENDED, hosted: HOSTED };

export default defineConfig(({ mode }) => ({
  plugins: [pageBundle()],
  resolve,
  test: {
    ...(MODES[mode] ?? USUAL),
    // Most suites wait on a server or a child process, so one worker more than cores keeps them busy.
    maxWorkers: Math.min(availableParallelism() + 1, 8),
    ...TIME_LIMITS,
  },
}));
