export { isMysqlHandle, mysqlDriver } from './mysql-driver.ts';
