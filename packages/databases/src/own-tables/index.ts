export {
  BY_ID,
  checkVersion,
  ensureTables,
  findOne,
  hasTable,
  LONG_TEXT,
  type OwnTable,
  SHORT_TEXT,
} from './own-table.ts';
