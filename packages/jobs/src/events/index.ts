export { checkListeners, type Events, type Listeners, RunEvents } from './events.ts';
