// The results as text for a terminal, and as Markdown.
import { formatError, formatMegabytes, formatSeconds, threeDigits } from './format.mjs';

const HEADER = ['Row', 'Workload', 'Peer', 'Its time', 'Ours', 'Ratio', 'Error', 'Peak MB', 'Runs', 'Goal', 'Result'];
const STAGE_HEADER = ['Row', 'Stage', 'Time at 1×', 'Time at 10×', 'Growth', 'Peak at 1×', 'Peak at 10×'];

const measured = (side) => side !== undefined && side.failure === undefined;
const cell = (side, show) => (measured(side) ? show(side) : '-');

function cells({ name, workload, peer, ours, ratio, goal, status, reasons }) {
  const pair = (show) => [...(peer ? [peer] : []), ours].map((side) => cell(side, show)).join(' / ');
  return [
    name,
    workload,
    peer ? `${peer.label}${peer.earlier ? ' (earlier run)' : ''}` : '-',
    cell(peer, time),
    cell(ours, time),
    ratio === undefined ? '-' : threeDigits(ratio),
    pair(({ error }) => formatError(error ?? NaN)),
    pair(({ megabytes }) => (megabytes === undefined ? '-' : Math.round(megabytes))),
    pair(({ times }) => times.length),
    goal || '-',
    status === 'missed' ? `missed: ${reasons.join('; ')}` : status,
  ];
}

function time({ seconds, backend, modes, note }) {
  const remarks = [
    backend?.blas.startsWith('OpenBLAS') && 'OpenBLAS',
    backend?.threads > 1 && `${backend.threads} threads`,
    modes && `${modes} mode${modes === 1 ? '' : 's'}`,
    note,
  ].filter(Boolean);
  return formatSeconds(seconds) + (remarks.length > 0 ? ` (${remarks.join(', ')})` : '');
}

function stageCells({ name, ours }) {
  return Object.entries(ours.stages ?? {}).map(([stage, large]) => {
    const small = ours.small.stages[stage];
    const times = [small, large].map(({ seconds }) => formatSeconds(seconds));
    const peaks = [small, large].map(({ megabytes }) => formatMegabytes(megabytes));
    return [name, stage, ...times, threeDigits(large.seconds / small.seconds), ...peaks];
  });
}

function grid(header, rows) {
  const widths = header.map((title, i) => Math.max(3, title.length, ...rows.map((row) => row[i].length)));
  const line = (row) => `| ${row.map((text, i) => text.padEnd(widths[i])).join(' | ')} |`;
  return [header, widths.map((width) => '-'.repeat(width)), ...rows].map(line).join('\n');
}

/** One line about a row that has just been measured. */
export function progressLine(row) {
  const [name, , , peer, ours, ratio, errors, peaks, , , result] = cells(row);
  const line = `${name}: ours ${ours}, peer ${peer}, ratio ${ratio}, errors ${errors}, MB ${peaks}: ${result}`;
  return [line, ...(isBroken(row) ? row.reasons : [])].join('\n  ');
}

export const isBroken = ({ status }) => status === 'failed' || status === 'wrong answer';

/** The whole report. It is Markdown, aligned so that it reads well in a terminal too. */
export function report({ machine, versions, rows }) {
  const distinct = (key) => [...new Set(rows.map((row) => row[key]))].join(', ');
  const stages = rows.filter(({ ours }) => ours.small).flatMap(stageCells);
  const problems = rows.filter(isBroken).flatMap(({ name, reasons }) => reasons.map((text) => `- ${name}, ${text}`));
  const software = Object.entries(versions).map(([name, version]) => `${name} ${version}`);
  return [
    `${machine.cpu}, ${machine.cores} cores, ${machine.gigabytes} GB, ${machine.system}. ` +
      `Measured on ${distinct('date')}, at commit ${distinct('commit')}.`,
    `${software.join('; ')}.`,
    "The ratio is the peer's time over ours. A cell with two values gives the peer's first.",
    grid(HEADER, rows.map(cells)),
    problems.join('\n'),
    stages.length > 0 && grid(STAGE_HEADER, stages),
  ]
    .filter(Boolean)
    .join('\n\n');
}
