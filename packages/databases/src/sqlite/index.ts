export { isSqliteHandle, sqliteDriver } from './sqlite-driver.ts';
