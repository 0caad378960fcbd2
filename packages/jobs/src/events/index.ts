export { checkListeners, type Events, type Listeners, type RunEvent } from './events.ts';
export { RunEvents } from './run-events.ts';
