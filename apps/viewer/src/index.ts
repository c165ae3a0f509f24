export { type Chart, lineChart, type Series } from './chart/line-chart.js';
export type { HistoryEntry, PageInput, PageSummary, PageView } from './input.js';
export { renderPage } from './render-page.js';
