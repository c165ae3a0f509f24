// Joins the declarations of the CLI and of the packages in its bundle, since those are not installed beside it.
import { readFileSync, writeFileSync } from 'node:fs';
import { generateDtsBundle } from 'dts-bundle-generator';

const { devDependencies } = JSON.parse(readFileSync('package.json', 'utf8'));
const inlinedLibraries = Object.keys(devDependencies).filter((name) => name.startsWith('@mor/'));

const [declarations] = generateDtsBundle(
  [
    {
      filePath: 'dist/index.d.ts',
      libraries: { inlinedLibraries },
      output: { noBanner: true, exportReferencedTypes: false },
    },
  ],
  // Without the types of Node and the DOM, this takes a third of the time.
  { preferredConfigPath: 'tsconfig.types.json' },
);
writeFileSync('dist/bundle/index.d.ts', declarations);
