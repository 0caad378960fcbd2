export { connect, isDatabaseUrl } from './connect.ts';
