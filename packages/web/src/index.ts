export type {
  Access,
  Action,
  FieldSettings,
  Grant,
  ImporterSettings,
  ImportHandlerOptions,
} from './handler/handler-options.ts';
export { type ImportHandler, importHandler } from './handler/import-handler.ts';
export { toNodeHandler } from './http/to-node-handler.ts';
export type { Messages } from './messages/translator.ts';
export { serveUi } from './ui/serve-ui.ts';
