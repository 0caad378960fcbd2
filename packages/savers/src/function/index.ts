export { type FunctionSaverOptions, functionSaver } from './function-saver.ts';
