export const EXIT = { done: 0, badInput: 2, failed: 3, toleranceMissed: 4 } as const;
