export { continuationName, LONGEST_SHEET_NAME, SHEET_ROWS } from './continuation-name.ts';
export type { Layout, LayoutColumn } from './layout.ts';
export { pad, unpad } from './padding.ts';
export { type PlacedColumn, type PlacedLayout, placeLayout } from './place-layout.ts';
export { Ruler } from './ruler.ts';
