export { withoutParameters } from '../sqlite/sqlite-url.ts';
export { catalogOf } from './catalog-of.ts';
export { connect } from './connect.ts';
