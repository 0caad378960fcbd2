export { FIXED_WIDTH_SAVER_OPTIONS, type FixedWidthSaverOptions, fixedWidthSaver } from './fixed-width-saver.ts';
