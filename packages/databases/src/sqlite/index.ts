export { isSqliteHandle, sqliteDriver } from './sqlite-driver.ts';
export { withoutParameters } from './sqlite-url.ts';
