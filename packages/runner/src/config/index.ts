export { loadProject } from './load-project.ts';
export { configIn, findConfig, openProject } from './open-project.ts';
export { defineProject, type ProjectConfig } from './project-config.ts';
