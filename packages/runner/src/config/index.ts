export { configIn, findConfig } from './find-config.ts';
export { loadProject } from './load-project.ts';
export { openProject } from './open-project.ts';
export { defineProject, type ProjectConfig } from './project-config.ts';
