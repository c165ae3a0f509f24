import type { Dial, Setting } from './state.js';

/** No parameter of a transient model can be called t. */
function keyOf({ label, parameter }: Dial): string {
  return parameter === undefined ? 't' : label;
}

/** The address of this page, with a setting after its #. */
export function linkTo(dials: readonly Dial[], setting: Setting): string {
  const pairs = dials.map((dial, i) => [keyOf(dial), String(setting[i])]);
  return `${location.href.split('#')[0]}#${new URLSearchParams(pairs).toString()}`;
}

/** The setting that the # of an address gives, if it gives one, and what of it cannot be followed. */
export function readLink(hash: string, dials: readonly Dial[]): { setting: number[]; faults: string[] } | undefined {
  if (!hash.includes('=')) return undefined;
  const setting = dials.map(({ initial }) => initial);
  const faults: string[] = [];
  for (const [key, text] of new URLSearchParams(hash.slice(1))) {
    const i = dials.findIndex((dial) => keyOf(dial) === key);
    const value = text.trim() === '' ? NaN : Number(text);
    if (i < 0) faults.push(`The link sets "${key}", which is no parameter of this model.`);
    else if (value >= dials[i].range[0] && value <= dials[i].range[1]) setting[i] = value;
    else
      faults.push(
        `The link sets ${key} = ${text}, which is not a number from ${dials[i].range.join(' to ')}, so it has its default.`,
      );
  }
  return { setting, faults };
}

/** Puts a setting in the address bar, with no new entry in the history. */
export function showLink(dials: readonly Dial[], setting: Setting): void {
  try {
    history.replaceState(null, '', linkTo(dials, setting));
  } catch (error) {
    // A page in a sandboxed frame has no address of its own.
    if (!(error instanceof DOMException)) throw error;
  }
}
