import { button, element, section } from '../dom.js';
import type { Dial } from '../state.js';
import { linkTo } from '../link.js';
import { Slider } from './slider.js';

/** How long playing through all times takes. */
const PLAY_MILLISECONDS = 5000;
const COPIED_MILLISECONDS = 1500;

/** The sliders of a model, with those of the parameter `focus` first. They write to `setting`. */
export function parametersSection(
  dials: readonly Dial[],
  setting: number[],
  focus: string | undefined,
  onChange: () => void,
): { element: HTMLElement; sliders: Slider[] } {
  if (dials.length === 0) {
    const none = element('p', { class: 'quiet' }, 'This model has no parameters.');
    return { element: section('Parameters', [], none), sliders: [] };
  }
  const sliders = dials.map(
    (dial, i) =>
      new Slider(dial, (value) => {
        setting[i] = value;
        onChange();
      }),
  );
  const rank = (i: number): number => (focus !== undefined && dials[i].parameter === focus ? 0 : 1);
  const order = [...dials.keys()].sort((a, b) => rank(a) - rank(b));
  const reset = button('Reset', () => sliders.forEach((slider, i) => slider.set(dials[i].initial)));
  const transient = dials.at(-1)!.parameter === undefined;
  const actions = [transient && playButton(sliders.at(-1)!), copyButton(() => linkTo(dials, setting)), reset];
  return { element: section('Parameters', actions, ...order.map((i) => sliders[i].element)), sliders };
}

function copyButton(link: () => string): HTMLElement {
  const copyLink = async (): Promise<void> => {
    try {
      await navigator.clipboard.writeText(link());
      copy.textContent = 'Copied';
      setTimeout(() => (copy.textContent = 'Copy link'), COPIED_MILLISECONDS);
    } catch {
      // A page that is served over plain HTTP has no clipboard.
      prompt('This link restores the sliders:', link());
    }
  };
  const copy = button('Copy link', () => void copyLink());
  return copy;
}

function playButton(time: Slider): HTMLElement {
  let request: number | undefined;
  const stop = (): void => {
    if (request !== undefined) cancelAnimationFrame(request);
    request = undefined;
    play.textContent = 'Play';
  };
  const play = button('Play', () => {
    if (request !== undefined) return stop();
    const start = performance.now();
    const advance = (): void => {
      const fraction = Math.min(1, (performance.now() - start) / PLAY_MILLISECONDS);
      time.moveTo(fraction);
      if (fraction < 1) request = requestAnimationFrame(advance);
      else stop();
    };
    play.textContent = 'Stop';
    advance();
  });
  time.element.addEventListener('input', stop);
  return play;
}
