export { fitToModel, modelSaver, shapesRows } from './fit-to-model.ts';
export { type Model, type ModelRelation, relationNamed, tableOfRelation, toModel } from './model.ts';
export { modelRules } from './model-rules.ts';
export { rowStep } from './row-step.ts';
