export { sqlSaver } from './sql-saver.ts';
export { SQL_SAVER_OPTIONS, type SqlSaverOptions } from './sql-saver-options.ts';
export { TypeSurvey } from './type-survey.ts';
