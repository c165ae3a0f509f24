export { jobSchema } from './formats/mor/schema.js';
export type { Host, MeshOptions } from './host.js';
export type { Chart, HistoryEntry, PageContent, PageSummary, PageView, Series } from './result/page-content.js';
export type { StudyResult } from './result/result.js';
export type { StudySummary } from './result/summary.js';
export type { RunListeners } from './run-log.js';
export { runStudy, type StudyOptions } from './run.js';
