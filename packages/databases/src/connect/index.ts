export { catalogOf } from './catalog-of.ts';
export { connect } from './connect.ts';
