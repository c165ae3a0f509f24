// A goal is `{ text, holds(ours, peer) }`. One that needs the peer says so, and stays open without it.
import { formatError, formatSeconds } from './format.mjs';

/** Two programs that solve the same discrete problem agree at least this well. */
const AGREEMENT = 1e-8;

export const goal = (text, holds) => ({ text, holds });

export const comparison = (text, holds) => ({ text, holds, needsPeer: true });

export const faster = (ratio) => comparison(`ratio ≥ ${ratio}`, (ours, peer) => peer.seconds >= ratio * ours.seconds);

export const within = (factor) =>
  comparison(`ratio ≥ 1/${factor}`, (ours, peer) => ours.seconds <= factor * peer.seconds);

export const quickerThan = (limit) => goal(`≤ ${formatSeconds(limit)}`, ({ seconds }) => seconds <= limit);

export const memoryUnder = (limit) => goal(`< ${limit} MB`, ({ megabytes }) => megabytes < limit);

export const errorAtMost = (limit) => goal(`error ≤ ${formatError(limit)}`, ({ error }) => error <= limit);

export const noLargerError = comparison('no larger error', (ours, peer) => ours.error <= peer.error);

export const onNativeBlas = goal('on OpenBLAS', ({ backend }) => backend.blas.startsWith('OpenBLAS'));

/** Why a run's answer is wrong, if it is. A NaN arrives as null. */
export function faultOf({ wrongAbove, check }, run) {
  if (typeof run.error === 'number' && run.error <= wrongAbove) return check?.(run);
  return `its error is ${formatError(run.error ?? NaN)}, and above ${formatError(wrongAbove)} an answer counts as wrong`;
}

/** The status of a row, and the reasons for any but `met`. */
export function judge(row, ours, peer) {
  const sides = [ours, peer].filter(Boolean);
  const complaints = (key) => sides.filter((side) => side[key]).map((side) => `${side.label}: ${side[key]}`);
  const wrong = [...complaints('wrong'), ...disagreement(ours, peer)];
  if (complaints('failure').length > 0) return { status: 'failed', reasons: [...complaints('failure'), ...wrong] };
  if (wrong.length > 0) return { status: 'wrong answer', reasons: wrong };

  const decided = row.goals.filter(({ needsPeer }) => peer || !needsPeer);
  const missed = decided.filter(({ holds }) => !holds(ours, peer)).map(({ text }) => text);
  if (missed.length > 0) return { status: 'missed', reasons: missed };
  if (row.goals.length === 0) return { status: 'no goal', reasons: [] };
  return { status: decided.length < row.goals.length ? 'no peer' : 'met', reasons: [] };
}

function disagreement({ answer }, peer) {
  if (!answer || !peer?.answer) return [];
  const agree = peer.answer.every((value, i) => Math.abs(answer[i] - value) <= AGREEMENT * Math.abs(value));
  return agree ? [] : [`the two sides disagree: ${answer.join(', ')} against ${peer.answer.join(', ')}`];
}
