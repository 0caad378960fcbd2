export { withoutParameters } from '../sqlite/index.ts';
export { catalogOf } from './catalog-of.ts';
export { connect } from './connect.ts';
