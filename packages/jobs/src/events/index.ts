export { Announcer } from './announcer.ts';
export { checkListeners, type Events, type Listeners, type RunEvent } from './events.ts';
