export {
  type Access,
  type Action,
  type FieldSettings,
  type Grant,
  type ImporterSettings,
  type ImportHandler,
  type ImportHandlerOptions,
  importHandler,
  type Messages,
  toNodeHandler,
} from '@rowpipe/web';
