import { MorError } from '@mor/core';
import { readSurrogate } from '@mor/surrogate';
import { standingWarnings } from '@mor/surrogate/internal';
import type { PageContent } from '@mor/jobs';
import { element } from './dom.js';
import { Explorer } from './explorer.js';
import { header, report } from './report/report.js';

function embedded(id: string): string {
  return document.getElementById(id)!.textContent;
}

function fromBase64(text: string): Uint8Array {
  const binary = atob(text);
  const bytes = new Uint8Array(binary.length);
  for (let i = 0; i < bytes.length; i++) bytes[i] = binary.charCodeAt(i);
  return bytes;
}

const page = document.getElementById('page')!;
try {
  const content = JSON.parse(embedded('content')) as PageContent;
  const model = readSurrogate(fromBase64(embedded('model')), { file: 'model.mor' });
  const warnings = [...new Set([...(content.summary.warnings ?? []), ...standingWarnings(model.data)])];
  const explorer = new Explorer(model, content, (warning) => warnings.push(warning));
  const main = element('main', {}, explorer.element, ...report(explorer, content, warnings));
  const top = header(model, content, warnings.length);
  page.replaceChildren(top, main);
  // The picture fills what the header leaves of the screen.
  new ResizeObserver(() => main.style.setProperty('--header', `${top.offsetHeight}px`)).observe(top);
} catch (error) {
  const message = `This page cannot show its model. ${(error as Error).message}`;
  page.replaceChildren(element('p', { class: 'notice', role: 'alert' }, message));
  if (!(error instanceof MorError)) throw error;
}
