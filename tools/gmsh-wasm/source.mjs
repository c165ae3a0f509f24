// Fetches Debian's source package of Gmsh.
import { execFileSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fail, run } from '../setup/shell.mjs';

export const SOURCE = {
  version: '4.8.4',
  debianVersion: '4.8.4+ds2-3',
  archive: 'gmsh_4.8.4+ds2.orig.tar.xz',
  sha256: 'cd2689205ee2c77e862a5742b08139e7d2efd0843f405c8930ef1f7a1b35078b',
};

/** The system's own Debian archives as `deb-src` lines, so that its settings stay untouched. */
function sourceLines() {
  const format = '$(ORIGIN)\t$(REPO_URI)\t$(RELEASE)';
  const targets = execFileSync('apt-get', ['indextargets', '--format', format, 'Created-By: Packages'], {
    encoding: 'utf8',
  });
  const lines = targets
    .split('\n')
    .map((line) => line.split('\t'))
    .filter(([origin]) => origin === 'Debian')
    .map(([, address, release]) => `deb-src ${address} ${release} main\n`);
  if (lines.length === 0) fail('apt knows no Debian archive. Build on Debian 12, after `apt-get update`.');
  return [...new Set(lines)].join('');
}

function download(folder) {
  const lists = join(folder, 'lists');
  mkdirSync(join(lists, 'partial'), { recursive: true });
  writeFileSync(join(folder, 'sources.list'), sourceLines());
  const settings = [
    `Dir::Etc::SourceList=${join(folder, 'sources.list')}`,
    'Dir::Etc::SourceParts=-',
    `Dir::State::Lists=${lists}`,
    `Dir::Cache=${folder}`,
  ].flatMap((setting) => ['-o', setting]);
  const apt = (...args) => run('apt-get', [...settings, '-qq', ...args], { cwd: folder });
  if (!apt('update') || !apt('source', '--download-only', `gmsh=${SOURCE.debianVersion}`)) {
    fail(`apt could not fetch the source of gmsh ${SOURCE.debianVersion}, which Debian 12 has; see above.`);
  }
}

/** Unpacks the checked source under `folder` and returns where it is. */
export function fetchSource(folder) {
  const [archive, source] = [join(folder, SOURCE.archive), join(folder, 'source')];
  if (!existsSync(archive)) download(folder);
  const sha256 = createHash('sha256').update(readFileSync(archive)).digest('hex');
  if (sha256 !== SOURCE.sha256) fail(`${archive} has the checksum ${sha256}, not ${SOURCE.sha256}. Delete it.`);
  mkdirSync(source, { recursive: true });
  // tar restores the file times, so an interrupted build resumes.
  if (!run('tar', ['-xf', archive, '-C', source, '--strip-components=1'])) fail(`tar could not unpack ${archive}.`);
  return source;
}
