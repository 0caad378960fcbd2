export { queueExtension } from './queue-extension.ts';
export { type QueueWorker, startWorker, type WorkerOptions } from './worker/start-worker.ts';
