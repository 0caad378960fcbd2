export { type SqlSource, sqlReader } from '@rowpipe/readers/sql';
export { type SqlSaverOptions, sqlSaver } from '@rowpipe/savers/sql';
export type { SavedRow } from '@rowpipe/savers/table';
export { connect } from '@rowpipe/stores/connect';
export type { Database } from '@rowpipe/stores/databases';
