export { TypeSurvey } from './create/type-survey.ts';
export { sqlSaver } from './sql-saver.ts';
export { SQL_SAVER_OPTIONS, type SqlSaverOptions } from './sql-saver-options.ts';
