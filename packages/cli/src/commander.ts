import { createRequire } from 'node:module';

// Through `import`, Node would first scan this CommonJS package for its exports, and take about twice as long.
export const commander: typeof import('commander') = createRequire(import.meta.url)('commander');
