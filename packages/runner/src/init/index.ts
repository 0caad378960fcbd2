export { type Initialized, type InitOptions, initProject } from './init-project.ts';
