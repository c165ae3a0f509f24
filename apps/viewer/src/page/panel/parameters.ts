import { button, element, section } from '../dom.js';
import type { Dial } from '../state.js';
import { Slider } from './slider.js';

/** How long playing through all times takes. */
const PLAY_MILLISECONDS = 5000;

/** The sliders of a model, with those of the parameter `focus` first. They write to `setting`. */
export function parametersSection(
  dials: readonly Dial[],
  setting: number[],
  focus: string | undefined,
  onChange: () => void,
): HTMLElement {
  if (dials.length === 0) {
    return section('Parameters', [], element('p', { class: 'quiet' }, 'This model has no parameters.'));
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
  return section(
    'Parameters',
    [transient && playButton(sliders.at(-1)!), reset],
    ...order.map((i) => sliders[i].element),
  );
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
