export type { Chart, HistoryEntry, PageSummary, PageView, Series } from '@mor/jobs';
export { lineChart } from './chart/line-chart.js';
export type { PageInput } from './input.js';
export { renderPage } from './render-page.js';
