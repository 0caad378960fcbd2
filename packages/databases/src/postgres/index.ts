export { isPostgresHandle, postgresDriver } from './postgres-driver.ts';
