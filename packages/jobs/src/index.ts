export { jobSchema } from './formats/mor/schema.js';
export type { Host, MeshOptions } from './host.js';
export type { Chart, HistoryEntry, PageContent, PageSummary, PageView, Series } from './results/page-content.js';
export type { StudyResult } from './results/result.js';
export type { StudySummary } from './results/summary.js';
export type { RunListeners } from './run-log.js';
export { runStudy, type StudyOptions } from './run.js';
