export const EXIT = { done: 0, failed: 1, usage: 2, rejects: 3, different: 3 } as const;
