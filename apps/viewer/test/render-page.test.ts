import { createHash } from 'node:crypto';
import { expect, test } from '@jest/globals';
import { renderPage } from '../src/index.js';

const name = `</script><!-- "a" 'b' $& <img src=x>`;
const model = Uint8Array.from({ length: 300 }, (_, i) => i).subarray(7);
const html = renderPage({ model, title: name, summary: { warnings: [name], errors: Float64Array.of(0.5) } });
const scripts = [...html.matchAll(/<script[^>]*>(.*?)<\/script/gis)].map(([, text]) => text);

test('the page holds its data unchanged, and names cannot end a script', () => {
  expect(scripts).toHaveLength(3);
  expect(JSON.parse(scripts[0])).toEqual({ title: name, summary: { warnings: [name], errors: [0.5] } });
  expect([...Buffer.from(scripts[1], 'base64')]).toEqual([...model]);
  expect(html).not.toMatch(/<img|<!--/);
});

test('its policy allows its own script and no network', () => {
  const [, policy] = /Content-Security-Policy" content="([^"]*)"/.exec(html);
  expect(policy).toContain("default-src 'none'");
  expect(policy).toContain(`script-src 'sha256-${createHash('sha256').update(scripts[2]).digest('base64')}'`);
});

test.each(['three', 'ndarray', 'fflate', 'd3-scale-chromatic'])('it carries the licence of %s', (library) => {
  expect(html).toMatch(new RegExp(`=== ${library} [\\d.]+ ===[^=]*Copyright`));
});
