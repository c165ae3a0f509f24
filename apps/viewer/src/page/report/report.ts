import type { Chart, PageContent, PageSummary } from '@mor/jobs';
import type { Surrogate } from '@mor/surrogate';
import { formatNumber } from '../../text.js';
import { element } from '../dom.js';
import type { Explorer } from '../explorer.js';
import { ChartBox } from '../views/chart-box.js';
import { accuracyCard, badge, boundCard } from './accuracy.js';
import { errorCharts, factorCharts, historyCharts } from './charts.js';
import { modesCard } from './modes.js';

const METHODS = new Map([
  ['pgd', 'NN-PGD'],
  ['greedy', 'Greedy reduced basis'],
  ['pod', 'POD'],
  ['preconditioned', 'Reduced basis'],
  ['pod-nn', 'POD-NN'],
]);

/** The title, and the few facts that say how far the model can be trusted. */
export function header(model: Surrogate, content: PageContent, warningCount: number): HTMLElement {
  const { title, summary } = content;
  const { method, dofs = model.dofs, modes = model.modes } = summary;
  const facts = [
    model.data.physics?.plane === 'axisymmetric' && 'Axisymmetric',
    method && (METHODS.get(method) ?? method),
    dofs > 0 && counted(dofs, 'unknown'),
    counted(modes, 'mode'),
  ];
  return element(
    'header',
    {},
    element('div', {}, element('h1', {}, title), element('p', { class: 'quiet' }, facts.filter(Boolean).join(' · '))),
    element(
      'div',
      { class: 'badges' },
      badge(model, content),
      warningCount > 0 && element('a', { class: 'badge warn', href: '#warnings' }, counted(warningCount, 'warning')),
    ),
  );
}

/** All that stands below the picture. */
export function report(explorer: Explorer, content: PageContent, warnings: readonly string[]): HTMLElement[] {
  const { model, dials } = explorer;
  const { summary, history = [] } = content;
  const chart = (data: Chart): HTMLElement => element('div', { class: 'card' }, new ChartBox(data).element);
  const items = warnings.map((warning) => element('li', {}, warning));
  return [
    part('warnings', 'Warnings', [
      items.length > 0 ? element('ul', { class: 'card wide warnings' }, ...items) : undefined,
    ]),
    part('quality', 'Accuracy and cost', [
      accuracyCard(model, content),
      factsCard(model, summary),
      boundCard(explorer),
      ...[...errorCharts(summary), ...historyCharts(history)].map(chart),
      timingsCard(summary.seconds ?? {}),
    ]),
    part('modes', 'Inside the model', [modesCard(explorer), ...factorCharts(model, dials).map(chart)]),
  ].flat();
}

function part(id: string, title: string, cards: (HTMLElement | undefined)[]): HTMLElement[] {
  if (!cards.some(Boolean)) return [];
  return [
    element('section', { id, class: 'part' }, element('h2', {}, title), element('div', { class: 'cards' }, ...cards)),
  ];
}

function factsCard(model: Surrogate, summary: PageSummary): HTMLElement {
  const { data } = model;
  const stated = summary.error ?? data.error;
  const error = stated?.samples ? stated : undefined;
  const number = (value: number | null | undefined, digits: number): string | undefined =>
    typeof value === 'number' ? formatNumber(value, digits) : undefined;
  const rows = Object.entries({
    'Largest error': number(error?.max, 3),
    'Mean error': number(error?.mean, 3),
    Tolerance: number(summary.tolerance, 3),
    Nodes: (summary.nodes ?? data.mesh?.nodeCount)?.toLocaleString('en'),
    Unknowns: ((summary.dofs ?? model.dofs) || undefined)?.toLocaleString('en'),
    Modes: (summary.modes ?? model.modes).toLocaleString('en'),
    'Energy at the defaults': number(summary.energy, 7),
  }).map(([name, value]) => value && element('div', {}, element('dt', {}, name), element('dd', {}, value)));
  const note = error
    ? `Errors are relative nodal l2 errors against ${counted(error.samples, 'full solve')} on the same mesh. ` +
      'They leave out the error of the mesh itself.'
    : 'This model was not compared with full solves.';
  return element(
    'div',
    { class: 'card padded' },
    element('h3', {}, 'Summary'),
    element('dl', { class: 'readout' }, ...rows),
    element('p', { class: 'quiet note' }, note),
  );
}

function timingsCard({ total: stated, ...seconds }: Readonly<Record<string, number>>): HTMLElement | undefined {
  const stages = Object.entries(seconds);
  if (stages.length === 0 && stated === undefined) return undefined;
  const total = stated ?? stages.reduce((sum, [, time]) => sum + time, 0);
  const longest = Math.max(...Object.values(seconds)) || 1;
  const duration = (time: number): string =>
    time < 1 ? `${Math.round(1000 * time)} ms` : `${formatNumber(time, 3)} s`;
  const rows = stages.flatMap(([stage, time]) => [
    element('span', {}, stage),
    element('span', { class: 'meter' }, element('i', { style: `width:${(100 * time) / longest}%` })),
    element('span', {}, duration(time)),
  ]);
  return element(
    'div',
    { class: 'card padded' },
    element('h3', {}, `Time: ${duration(total)}`),
    element('div', { class: 'timings' }, ...rows),
  );
}

function counted(count: number, noun: string): string {
  return `${count.toLocaleString('en')} ${noun}${count === 1 ? '' : 's'}`;
}
