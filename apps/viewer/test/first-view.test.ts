import { expect, test } from '@jest/globals';
import { SeparatedMap } from '@mor/surrogate';
import { factorsOf, plate, solid } from '../../../packages/surrogate/test/models.js';
import { Fields } from '../src/page/fields.js';
import { firstView } from '../src/page/first-view.js';
import { dialsOf } from '../src/page/state.js';

function open(model, view = {}) {
  const warnings = [];
  return { ...firstView(new Fields(model, dialsOf(model)), view, (warning) => warnings.push(warning)), warnings };
}

test.each([1e-9, 1, 1e9])('the automatic warp shows about a twelfth of the size, at scale %d', (scale) => {
  const mesh = plate().withNodes(plate().nodes.map((x) => scale * x));
  const shown = (open(solid(mesh, (x) => [0, 1e-5 * x])).warp * 2e-5) / Math.sqrt(5);
  expect(shown).toBeGreaterThan(0.05);
  expect(shown).toBeLessThan(0.13);
});

test('a default load of zero takes its warp from the rest of the range', () => {
  const fixed = solid(plate(), (x) => [0, 1e-3 * x]);
  const parameters = [{ name: 'load', range: [0, 1], default: 0 }];
  expect(open(fixed.with({ parameters, map: new SeparatedMap([factorsOf([0, 1], 1, (p) => p)]) })).warp).toBe(
    open(fixed).warp,
  );
  expect(open(solid(plate(), () => [0, 0])).warp).toBe(1);
});

test('large deformations are shown at true scale', () => {
  expect(open(solid(plate(), (x) => [x, 0], { law: 'neo-hookean' })).warp).toBe(1);
});

test('wishes are followed in any letter case, and those in vain are reported', () => {
  const model = solid(plate(), (x) => [x, 0]);
  const view = { field: 'Uy', colormap: 'blues_R', warp: 20, edges: false };
  expect(open(model, view)).toMatchObject({ ...view, field: 'uy', colormap: 'Blues_r', warnings: [] });
  const warnings = [expect.stringContaining('"Uz"'), expect.stringContaining('Did you mean "plasma"')];
  expect(open(model, { field: 'Uz', colormap: 'plasm' })).toMatchObject({ field: 'u', colormap: 'viridis', warnings });
});
