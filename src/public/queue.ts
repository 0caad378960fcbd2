export { type QueueOptions, type QueueWorker, startWorker, type WorkerOptions } from '@rowpipe/jobs/queue';
