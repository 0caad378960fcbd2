export { type FixedWidthSaverOptions, fixedWidthSaver } from './fixed-width-saver.ts';
