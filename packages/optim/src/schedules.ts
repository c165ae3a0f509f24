import { checkOptions } from '@mor/core';
import { checked } from './checks.js';

/** The learning rate for an epoch, counted from 0. */
export type Schedule = (epoch: number) => number;

/** Multiplies the rate by `factor` after every `every` epochs. */
export function stepSchedule(
  learningRate: number,
  options: { readonly every: number; readonly factor?: number | undefined },
): Schedule {
  checkOptions('stepSchedule', options, ['every', 'factor']);
  const { every, factor = 0.1 } = options;
  checked('learningRate', learningRate, 'a positive number');
  checked('every', every, 'a positive whole number');
  checked('factor', factor, 'a positive number');
  return (epoch) => learningRate * factor ** Math.floor(epoch / every);
}

/** Multiplies the rate by `factor` after every epoch. */
export function exponentialSchedule(learningRate: number, { factor }: { readonly factor: number }): Schedule {
  return stepSchedule(learningRate, { every: 1, factor });
}

/** Lowers the rate to `final` along half a cosine wave of `epochs` epochs, and keeps it there. */
export function cosineSchedule(
  learningRate: number,
  options: { readonly epochs: number; readonly final?: number | undefined },
): Schedule {
  checkOptions('cosineSchedule', options, ['epochs', 'final']);
  const { epochs, final = 0 } = options;
  checked('learningRate', learningRate, 'a positive number');
  checked('epochs', epochs, 'a positive whole number');
  checked('final', final, 'zero or more');
  return (epoch) => final + ((learningRate - final) * (1 + Math.cos(Math.PI * Math.min(epoch / epochs, 1)))) / 2;
}
