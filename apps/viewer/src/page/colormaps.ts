import * as d3 from 'd3-scale-chromatic';

/** Gives the CSS colour of a number from 0 to 1. */
export type Colormap = (fraction: number) => string;

const COLORMAPS = new Map<string, Colormap>([
  ['viridis', d3.interpolateViridis],
  ['plasma', d3.interpolatePlasma],
  ['inferno', d3.interpolateInferno],
  ['magma', d3.interpolateMagma],
  ['cividis', d3.interpolateCividis],
  ['turbo', d3.interpolateTurbo],
  ['Blues', d3.interpolateBlues],
  ['Greens', d3.interpolateGreens],
  ['Reds', d3.interpolateReds],
  ['Greys', d3.interpolateGreys],
  ['RdBu', d3.interpolateRdBu],
  ['RdYlBu', d3.interpolateRdYlBu],
  ['Spectral', d3.interpolateSpectral],
]);

/** Popular maps that the page lacks, and the nearest that it has. */
const STAND_INS = new Map([
  ['coolwarm', 'RdBu_r'],
  ['jet', 'turbo'],
  ['rainbow', 'turbo'],
]);

/** The maps on offer. With `_r` at its end, a name means the reversed map. */
export const COLORMAP_NAMES: readonly string[] = [...COLORMAPS.keys()];

/** The page's own name of a map that is named in any letter case. */
export function findColormap(name: string): string | undefined {
  const lower = name.toLowerCase();
  const all = COLORMAP_NAMES.flatMap((known) => [known, `${known}_r`]);
  return STAND_INS.get(lower) ?? all.find((known) => known.toLowerCase() === lower);
}

/** A strip of a map's colours, one pixel high. */
export function colourStrip(name: string): HTMLCanvasElement {
  const reversed = name.endsWith('_r');
  const colour = COLORMAPS.get(reversed ? name.slice(0, -2) : name)!;
  const strip = Object.assign(document.createElement('canvas'), { width: 256, height: 1 });
  const context = strip.getContext('2d')!;
  for (let i = 0; i < 256; i++) {
    context.fillStyle = colour((reversed ? 255 - i : i) / 255);
    context.fillRect(i, 0, 1, 1);
  }
  return strip;
}
