import type { PageContent } from '@mor/jobs';
import type { Surrogate } from '@mor/surrogate';
import { ERROR_SOURCES } from '@mor/surrogate/internal';
import { formatNumber, withUnit } from '../../text.js';
import { element } from '../dom.js';
import type { Explorer } from '../explorer.js';
import { outputUnit } from '../fields.js';

/** A total error is good below the first share, and bad from the second. */
const LIMITS = { good: 0.02, bad: 0.05 };
const HEADINGS = { reduction: 'Reduction', mesh: 'Mesh', time: 'Time steps' };

/** Judges the worst total error. It is never green while the error of the mesh is unknown. */
export function badge({ data }: Surrogate, { summary, verdict }: PageContent): HTMLElement {
  const link = (kind: string, text: string): HTMLElement =>
    element('a', { class: `badge ${kind}`, href: '#quality' }, text);
  const { tolerance = data.tolerance } = summary;
  const error = summary.error ?? data.error;
  const checked = error?.samples ? formatNumber(error.max, 2) : undefined;
  if (checked && typeof tolerance === 'number' && error!.max > tolerance)
    return link('bad', `Error ${checked}, above the tolerance ${formatNumber(tolerance)}`);
  if (!verdict)
    return link(
      '',
      `${checked ? `Reduction error ${checked}` : 'Not checked against full solves'} · total error unknown`,
    );
  if (verdict.singular) return link('bad', `${verdict.name} is singular`);
  const { share } = verdict;
  const kind = share < LIMITS.good ? 'good' : share < LIMITS.bad ? 'warn' : 'bad';
  return link(kind, share < 1e-4 ? 'Worst error below 0.01 %' : `Worst error ${formatNumber(100 * share, 2)} %`);
}

/** The errors of each output by their source, at the defaults. */
export function accuracyCard(
  model: Surrogate,
  { summary: { accuracy = {} }, verdict, meshError }: PageContent,
): HTMLElement | undefined {
  const called = (name: string): string => (model.outputNames.includes(name) ? name : name.replaceAll('_', ' '));
  // A steady model has no time steps.
  const sources = ERROR_SOURCES.filter((source) => source !== 'time' || model.data.times);
  const entries = Object.entries(accuracy);
  if (entries.length === 0) return undefined;
  const row = (tag: 'th' | 'td', cells: readonly string[]): HTMLElement =>
    element('tr', {}, ...cells.map((cell) => element(tag, {}, cell)));
  const rows = entries.map(([name, error]) => {
    const sizes = sources.map((source) => (error[source] === null ? 'unknown' : formatNumber(error[source], 2)));
    const label = withUnit(called(name), outputUnit(model, name));
    return row('td', [error.singular ? `${label}, singular` : label, ...sizes]);
  });
  const notes = [
    "Each is the estimated distance from the exact solution, in the output's own unit.",
    verdict?.singular === false &&
      `The badge gives the largest relative sum over the whole range: that of "${called(verdict.name)}".`,
    entries.some(([, { singular }]) => singular) && 'A singular value grows without bound as the mesh is refined.',
    meshError && 'The field "Mesh error" shows where the mesh is too coarse.',
  ];
  return element(
    'div',
    { class: 'card padded' },
    element('h3', {}, 'Errors at the defaults'),
    element('table', { class: 'errors' }, row('th', ['', ...sources.map((source) => HEADINGS[source])]), ...rows),
    element('p', { class: 'quiet note' }, notes.filter(Boolean).join(' ')),
  );
}

/** The bound of the reduction's error, which follows the sliders. */
export function boundCard({ model, outputs: { bound } }: Explorer): HTMLElement | undefined {
  if (!model.data.map.errorBound) return undefined;
  const note =
    'The reduced solution is proved to be no further than this from the full one on the same mesh, in the energy norm of the whole field. ' +
    'It is not the error of any output, and it leaves out the errors of the mesh and the time steps.';
  return element(
    'div',
    { class: 'card padded' },
    element('h3', {}, 'Bound of the reduction error'),
    bound.element,
    element('p', { class: 'quiet note' }, note),
  );
}
