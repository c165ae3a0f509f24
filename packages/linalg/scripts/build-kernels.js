// Compiles assembly/ and writes the binaries into a source file, so that they load synchronously anywhere.
import { writeFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import asc from 'assemblyscript/asc';

const baseDir = fileURLToPath(new URL('..', import.meta.url));

async function compile(...flags) {
  let binary;
  const { error, stderr } = await asc.main(
    [
      ...['assembly/index.ts', '--baseDir', baseDir, '--outFile', 'kernels.wasm'],
      ...['-O3', '--noAssert', '--runtime', 'stub', '--enable', 'simd'],
      // Addresses are 32-bit for good, and no vector crosses into JavaScript.
      ...['--disableWarning', '201', '--disableWarning', '112'],
      ...['--importMemory', '--noExportMemory', '--maximumMemory', '65536', ...flags],
    ],
    { writeFile: (_name, contents) => void (binary = contents) },
  );
  if (error) throw new Error(`The kernels do not compile:\n${stderr.toString()}`);
  return Buffer.from(binary).toString('base64');
}

// A module states whether the memory it imports is shared, so each kind needs its own.
writeFileSync(
  new URL('../src/kernels/wasm.generated.ts', import.meta.url),
  `// Written by scripts/build-kernels.js from assembly/.
export const FOR_PRIVATE_MEMORY: string = '${await compile()}';
export const FOR_SHARED_MEMORY: string = '${await compile('--sharedMemory', '--enable', 'threads')}';
`,
);
