import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { runStudy } from '@mor/jobs';
import { nodeHost } from '@mor/jobs/node';

/** Runs `job.toml` among these files, in a folder where Gmsh can read them. */
export async function runFiles(files, { host, ...options } = {}) {
  const folder = mkdtempSync(join(tmpdir(), 'mor-mesh-error-'));
  try {
    for (const [name, content] of Object.entries(files)) writeFileSync(join(folder, name), content);
    return await runStudy(join(folder, 'job.toml'), { ...nodeHost, ...host }, options);
  } finally {
    rmSync(folder, { recursive: true });
  }
}
