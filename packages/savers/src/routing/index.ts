export { routeSaver } from './route-saver.ts';
export type { TableFeed } from './table-feed.ts';
export { tablesSaver } from './tables-saver.ts';
export { teeSaver } from './tee-saver.ts';
