import type { PageContent } from '@mor/jobs';
import type { PageInput } from './input.js';
import { NOTICES, SCRIPT, SCRIPT_HASH, STYLE } from './page.generated.js';
import { escapeMarkup } from './text.js';

/** Returns the whole results page: one HTML file that holds the model, evaluates it, and needs no network. */
export function renderPage({ model, ...given }: PageInput): string {
  const { title, summary } = given;
  const errors = summary.errors && Array.from(summary.errors);
  const content: PageContent = { ...given, summary: { ...summary, errors } };
  // ndarray generates code, hence 'unsafe-eval'.
  const policy =
    `default-src 'none'; script-src 'sha256-${SCRIPT_HASH}' 'unsafe-eval'; style-src 'unsafe-inline'; ` +
    "img-src data:; base-uri 'none'; form-action 'none'";
  return `<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="${policy}">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>${escapeMarkup(title)}</title>
<link rel="icon" href="data:,">
<style>${STYLE}</style>
</head>
<body>
<div id="page">
<p class="notice">This page computes its results with JavaScript. If this note stays, save the file and open it in a browser.</p>
</div>
<footer><details><summary>Made with mor. Licences</summary><pre>${escapeMarkup(NOTICES)}</pre></details></footer>
<script id="content" type="application/json">${JSON.stringify(content).replaceAll('<', '\\u003c')}</script>
<script id="model" type="application/octet-stream">${toBase64(model)}</script>
<script>${SCRIPT}</script>
</body>
</html>
`;
}

function toBase64(bytes: Uint8Array): string {
  if (typeof Buffer === 'function') return Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length).toString('base64');
  return btoa(Array.from(bytes, (byte) => String.fromCharCode(byte)).join(''));
}
