export { type RetryOptions, retry, retryIn } from './retry.ts';
