export { type InitOptions, initProject } from './init-project.ts';
